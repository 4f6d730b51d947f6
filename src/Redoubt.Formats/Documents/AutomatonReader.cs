using Redoubt.Automata;
using Redoubt.Formats.Models;
using Redoubt.Formats.Text;
using Redoubt.Formats.Trees;
using Redoubt.Problems;

namespace Redoubt.Formats.Documents;

/// <summary>Reads an automaton that is written out in a document.</summary>
internal static class AutomatonReader
{
    public static ModelAutomaton Read(MapNode map, string defaultName)
    {
        map.Allow("an automaton", "name", "initial", "marked", "alphabet", "states", "transitions", "file");
        if (map["file"] is { } file)
            throw file.Place.Error("Only a problem file can refer to other files. Write the automaton out here.");
        string name = map["name"]?.AsScalar("'name'").Text ?? defaultName;
        ScalarNode initial = map["initial"]?.AsScalar("'initial'")
            ?? throw map.Place.Error(
                $"Automaton {Phrases.Quote(name)} has no initial state. Add 'initial', or 'file' to read it from one.");
        TransitionsNode transitions = map["transitions"] switch
        {
            null => new(map.Place),
            TransitionsNode rows => rows,
            var other => throw other.Mismatch("'transitions'", "a list of [source, event, target]"),
        };

        var builder = new AutomatonBuilder(name);
        var eventPlaces = new Dictionary<string, Place>(StringComparer.Ordinal);
        foreach (ScalarNode eventName in map.Names("alphabet") ?? [])
        {
            builder.EventNumber(eventName.Text);
            eventPlaces.TryAdd(eventName.Text, eventName.Place);
        }
        for (int e = 0; e < transitions.Events.Count; e++)
            eventPlaces.TryAdd(transitions.Events.Names[e], map.Place with { Line = transitions.EventLines[e] });

        builder.States((map.Names("states") ?? []).Select(state => state.Text));
        if (builder.StateCount == 0 && transitions.Rows.Count > 0 && transitions.States.Find(initial.Text) < 0)
        {
            throw initial.Place.Error($"The initial state {Phrases.Quote(initial.Text)} is in no transition. "
                + $"{Spelling.Suggest(initial.Text, transitions.States.Names)} If it is meant to have none, list it under 'states'.");
        }
        builder.Initial(initial.Text);
        int[] states = [.. transitions.States.Names.Select(state => builder.StateNumber(state))];
        int[] events = [.. transitions.Events.Names.Select(eventName => builder.EventNumber(eventName))];
        foreach (var row in transitions.Rows)
            builder.Add(states[row.Source], events[row.Event], states[row.Target]);

        Automaton automaton;
        try
        {
            automaton = builder.Build();
        }
        catch (ProblemException e) when (e.TransitionIndex is int index)
        {
            throw (map.Place with { Line = transitions.Rows[index].Line }).Error(e.Message, e);
        }
        return new(map.Names("marked") is { } marked ? Mark(automaton, marked) : automaton, map.Place)
        {
            Alphabet = map["alphabet"] is null ? AlphabetSource.Transitions : AlphabetSource.Declared,
            EventPlaces = eventPlaces,
        };
    }

    /// <summary>The automaton with exactly these states marked.</summary>
    public static Automaton Mark(Automaton automaton, IEnumerable<ScalarNode> states)
    {
        bool[] marking = new bool[automaton.StateCount];
        foreach (ScalarNode state in states)
            marking[RequireState(automaton, state)] = true;
        return automaton.WithMarking(marking);
    }

    public static int RequireState(Automaton automaton, ScalarNode state) =>
        automaton.FindState(state.Text) ?? throw state.Place.Error(UnknownState(automaton, state.Text));

    public static string UnknownState(Automaton automaton, string state) =>
        $"Unknown state {Phrases.Quote(state)} of {Phrases.Quote(automaton.Name)}. "
        + Spelling.Suggest(state, Enumerable.Range(0, automaton.StateCount).Select(automaton.StateName));
}
