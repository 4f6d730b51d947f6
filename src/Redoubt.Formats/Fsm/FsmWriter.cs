using Redoubt.Automata;
using Redoubt.Formats.Models;
using Redoubt.Formats.Text;

namespace Redoubt.Formats.Fsm;

/// <summary>Writes .fsm in the dialect that most tools read: both flags on every line, and no EVENTS section unless needed.</summary>
internal static class FsmWriter
{
    public static void Write(Automaton automaton, IReadOnlyList<EventFlags> events, Stream stream, Action<string> note)
    {
        if (!Enumerable.Range(0, automaton.StateCount).Any(automaton.IsMarked))
        {
            throw new ProblemException(
                "No state is marked, and such an .fsm file reads as marking all. Write .json or .yaml instead.");
        }

        var output = new Utf8Output(stream);
        var names = new EncodedNames(automaton, Spell);
        var known = events.ToDictionary(flags => flags.Name);
        byte[][] lineEnds = [.. automaton.Alphabet.Select(name => Utf8Output.Encode(Columns(known.GetValueOrDefault(name))))];
        bool[] used = new bool[lineEnds.Length];
        Graph graph = automaton.Graph;

        output.Write(automaton.StateCount).Write("\n"u8);
        for (int place = 0; place < automaton.StateCount; place++)
        {
            // The initial state comes first.
            int state = place == 0 ? automaton.Initial : place <= automaton.Initial ? place - 1 : place;
            names.State(output.Write("\n"u8), state).Write(automaton.IsMarked(state) ? "\t1\t"u8 : "\t0\t"u8)
                .Write(graph.Offsets[state + 1] - graph.Offsets[state]).Write("\n"u8);
            for (int edge = graph.Offsets[state]; edge < graph.Offsets[state + 1]; edge++)
            {
                int label = graph.Labels[edge];
                used[label] = true;
                names.State(names.Event(output, label).Write("\t"u8), graph.Targets[edge]).Write(lineEnds[label]);
            }
        }

        // Without the section, an event with no transition would vanish, and a supervisor would disable those that it ignores.
        if (used.Contains(false) || events.Any(flags => automaton.FindEvent(flags.Name) < 0))
        {
            output.Write("\nEVENTS\n"u8);
            for (int label = 0; label < used.Length; label++)
            {
                // A name alone on its line would be split at its spaces.
                bool needsColumn = lineEnds[label].Length == 1 && automaton.Alphabet[label].Contains(' ');
                names.Event(output, label).Write(needsColumn ? "\tc\n"u8 : lineEnds[label]);
            }
            note("The file ends with an EVENTS section, since its transitions alone do not give its alphabet. "
                + "DESops does not read that section.");
        }
        output.Flush();
    }

    private static string Columns(EventFlags? flags) => flags is null
        ? "\n"
        : $"\t{(flags.Controllable?.Value == false ? "uc" : "c")}\t{(flags.Observable?.Value == false ? "uo" : "o")}\n";

    private static string Spell(string name) =>
        name.Length > 0 && name.AsSpan().Trim().Length == name.Length && !name.AsSpan().ContainsAny("\t\n\r\0")
            ? name
            : throw new ProblemException(
                $"The name {Phrases.Quote(name)} is empty, or holds a tab, a line break or outer spaces, which .fsm cannot express. "
                + "Write .json or .yaml instead.");
}
