using Redoubt.Automata;
using Redoubt.Formats.Documents;
using Redoubt.Formats.Text;

namespace Redoubt.Formats.Json;

/// <summary>Writes automata as JSON objects with one transition a line, a layout that Utf8JsonWriter does not offer.</summary>
internal static class JsonAutomatonWriter
{
    public static void WriteList(IReadOnlyList<Automaton> automata, Utf8Output output, string indent)
    {
        output.Write("["u8);
        for (int i = 0; i < automata.Count; i++)
            Write(automata[i], output.Write($"{(i > 0 ? "," : "")}\n{indent}  "), indent + "  ");
        output.Write($"\n{indent}]");
    }

    public static void Write(Automaton automaton, Utf8Output output, string indent)
    {
        var layout = new AutomatonLayout(automaton, Quoting.Always, quoteNumbers: true);
        output.Write("{"u8);
        layout.WriteHeader(output, key => $"\n{indent}  \"{key}\": ", ",");
        output.Write($"\n{indent}  \"transitions\": [");
        layout.WriteTransitions(output, $"\n{indent}    ", ",");
        output.Write(automaton.TransitionCount == 0 ? $"]\n{indent}}}" : $"\n{indent}  ]\n{indent}}}");
    }
}
