using Redoubt.Automata;
using Redoubt.Formats.Documents;
using Redoubt.Formats.Text;

namespace Redoubt.Formats.Json;

/// <summary>Writes automata as JSON objects with one transition a line, a layout that Utf8JsonWriter does not offer.</summary>
internal static class JsonAutomatonWriter
{
    /// <summary>Writes a list of automata, followed by <paramref name="more"/> entries.</summary>
    public static void WriteList(
        IReadOnlyList<Automaton> automata, Utf8Output output, string indent, Flow flow, IEnumerable<string>? more = null)
    {
        output.Write("["u8);
        int count = 0;
        Utf8Output Next() => output.Write($"{(count++ > 0 ? "," : "")}\n{indent}  ");
        foreach (Automaton automaton in automata)
            Write(automaton, Next(), indent + "  ", flow);
        foreach (string line in more ?? [])
            Next().Write(line);
        output.Write($"\n{indent}]");
    }

    public static void Write(Automaton automaton, Utf8Output output, string indent, Flow flow)
    {
        var layout = new AutomatonLayout(automaton, flow);
        output.Write("{"u8);
        layout.WriteHeader(output, key => $"\n{indent}  \"{key}\": ", ",");
        output.Write($"\n{indent}  \"transitions\": [");
        layout.WriteTransitions(output, $"\n{indent}    ", ",");
        output.Write(automaton.TransitionCount == 0 ? $"]\n{indent}}}" : $"\n{indent}  ]\n{indent}}}");
    }
}
