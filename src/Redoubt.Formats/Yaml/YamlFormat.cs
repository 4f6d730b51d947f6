using Redoubt.Automata;
using Redoubt.Formats.Documents;
using Redoubt.Formats.Text;
using Redoubt.Formats.Trees;

namespace Redoubt.Formats.Yaml;

/// <summary>
/// Problems and automata in YAML. Only <see cref="YamlTreeReader"/> touches YamlDotNet, so nothing else loads it.
/// </summary>
internal sealed class YamlFormat : DocumentFormat
{
    public override Node Parse(TextFile file) => YamlTreeReader.Read(file);

    /// <summary>Writes the keys of an automaton, without the last line's end.</summary>
    public static Utf8Output Write(Automaton automaton, Utf8Output output, string indent, Flow flow)
    {
        var layout = new AutomatonLayout(automaton, flow);
        layout.WriteHeader(output, key => $"{indent}{key}: ", "\n");
        output.Write($"{indent}transitions:{(automaton.TransitionCount == 0 ? " []" : "")}");
        layout.WriteTransitions(output, $"\n{indent}  - ", "");
        return output;
    }

    protected override void Write(IReadOnlyList<Automaton> automata, Utf8Output output)
    {
        bool alone = automata.Count == 1;
        foreach (Automaton automaton in automata)
            Write(automaton, output.Write(alone ? ""u8 : "-\n"u8), alone ? "" : "  ", Flow.For(json: false, null)).Write("\n"u8);
    }
}
