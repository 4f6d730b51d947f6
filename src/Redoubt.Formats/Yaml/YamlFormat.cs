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

    protected override void Write(IReadOnlyList<Automaton> automata, Utf8Output output)
    {
        string indent = automata.Count == 1 ? "" : "  ";
        foreach (Automaton automaton in automata)
        {
            var layout = new AutomatonLayout(automaton, Quoting.WhereNeeded, quoteNumbers: false);
            output.Write(automata.Count == 1 ? ""u8 : "-\n"u8);
            layout.WriteHeader(output, key => $"{indent}{key}: ", "\n");
            output.Write($"{indent}transitions:{(automaton.TransitionCount == 0 ? " []" : "")}");
            layout.WriteTransitions(output, $"\n{indent}  - ", "");
            output.Write("\n"u8);
        }
    }
}
