using Redoubt.Automata;
using Redoubt.Formats.Models;
using Redoubt.Formats.Text;

namespace Redoubt.Formats.Cif;

/// <summary>Writes automata in the subset of CIF that ESCET's event-based tools take, each with its alphabet spelt out.</summary>
internal sealed class CifWriter(IReadOnlyList<ModelAutomaton> automata, IReadOnlyList<EventFlags> events, Stream stream)
{
    private readonly CifLayout layout = new(automata);
    private readonly ILookup<string, EventFlags> flags = events.Where(e => e.Controllable is not null).ToLookup(e => e.Name);
    private readonly Utf8Output output = new(stream);

    public void Write(Action<string> note)
    {
        WriteMembers(layout.Root, "");
        output.Flush();
        if (layout.Encoded is [_, ..] encoded)
        {
            note($"CIF cannot spell {Phrases.List([.. encoded.Distinct()])} here, so ESCET shows encoded names. "
                + "They read back as they were.");
        }

        if (layout.Events.Keys.Where(name => !flags.Contains(name)).ToList() is [_, ..] plain)
        {
            note($"Nothing says whether {Phrases.List(plain)} can be disabled. "
                + "ESCET's synthesis needs each declared (un)controllable.");
        }
    }

    private void WriteMembers(CifNode node, string indent)
    {
        foreach (CifNode child in node.Children.Values.Where(child => child.Event is not null))
        {
            string keyword = !flags.Contains(child.Event!) ? "event"
                : EventFlags.Settle(flags[child.Event!], e => e.Controllable) ? "controllable"
                : "uncontrollable";
            output.Write($"{indent}{keyword} {CifNames.Escape(child.Identifier)};\n");
        }
        bool first = node.Children.Values.All(child => child.Event is null);
        foreach (CifNode child in node.Children.Values.Where(child => child.Event is null).OrderBy(child => child.Rank))
        {
            string keyword = child.Model?.Kind switch
            {
                null => "group",
                AutomatonKind.Plant => "plant automaton",
                AutomatonKind.Requirement => "requirement automaton",
                AutomatonKind.Supervisor => "supervisor automaton",
                _ => "automaton",
            };
            output.Write($"{(first ? "" : "\n")}{indent}{keyword} {CifNames.Escape(child.Identifier)}:\n");
            WriteMembers(child, indent + "  ");
            if (child.Model is not null)
                WriteBody(child, child.Model.Automaton, indent + "  ");
            output.Write($"{indent}end\n");
            first = false;
        }
    }

    private void WriteBody(CifNode node, Automaton automaton, string indent)
    {
        Dictionary<string, string> references =
            automaton.Alphabet.ToDictionary(name => name, name => Refer(layout.Events[name], node));
        // Events and states are spelt differently, and may share a name.
        var eventNames = automaton.Alphabet.Select(name => Utf8Output.Encode(references[name])).ToArray();
        var stateNames = new EncodedNames(automaton, name =>
            CifNames.IsPlain(name) && !node.Children.ContainsKey(name)
                ? CifNames.Escape(name)
                : CifNames.Encode(CifNames.State, name));
        string numbered = automaton.HasStateNames ? "" : CifNames.State;
        byte[] Piece(string text) => Utf8Output.Encode(indent + text);
        byte[] location = Piece($"location {numbered}"), initial = Piece("  initial;\n"), marked = Piece("  marked;\n");
        byte[] edgeStart = Piece("  edge "), goTo = Utf8Output.Encode($" goto {numbered}");

        string alphabet = string.Join($",\n{indent}         ", automaton.Alphabet.Select(name => references[name]).Chunk(4)
            .Select(row => string.Join(", ", row)));
        output.Write($"{indent}{$"alphabet {alphabet}".TrimEnd()};\n");
        Graph graph = automaton.Graph;
        for (int state = 0; state < automaton.StateCount; state++)
        {
            bool bare = state != automaton.Initial && !automaton.IsMarked(state) && graph.LabelsOf(state).IsEmpty;
            stateNames.State(output.Write(location), state).Write(bare ? ";\n"u8 : ":\n"u8);
            if (state == automaton.Initial)
                output.Write(initial);
            if (automaton.IsMarked(state))
                output.Write(marked);
            for (int edge = graph.Offsets[state]; edge < graph.Offsets[state + 1]; edge++)
            {
                output.Write(edgeStart).Write(eventNames[graph.Labels[edge]]);
                if (graph.Targets[edge] != state)
                    stateNames.State(output.Write(goTo), graph.Targets[edge]);
                output.Write(";\n"u8);
            }
        }
    }

    // A leading dot reaches past a location, or a member of an enclosing group, that hides the start of the name.
    private static string Refer(CifNode target, CifNode from)
    {
        if (target.Parent == from)
            return CifNames.Escape(target.Identifier);
        string start = target.Top.Identifier;
        bool hidden = from.Model!.Automaton is { HasStateNames: true } automaton && automaton.FindState(start) is not null;
        for (CifNode around = from; around.Parent is not null; around = around.Parent)
            hidden |= around.Children.ContainsKey(start);
        return hidden ? "." + target.Path : target.Path;
    }
}
