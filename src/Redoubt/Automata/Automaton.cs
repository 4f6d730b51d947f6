using System.Collections.Immutable;
using System.Globalization;

namespace Redoubt.Automata;

/// <summary>One transition of an <see cref="Automaton"/>.</summary>
/// <param name="Source">The number of the state that it leaves.</param>
/// <param name="Event">The event that labels it.</param>
/// <param name="Target">The number of the state that it enters.</param>
public readonly record struct Transition(int Source, string Event, int Target);

/// <summary>The size of an automaton or of a closed loop.</summary>
/// <param name="States">The number of states.</param>
/// <param name="Transitions">The number of transitions.</param>
public readonly record struct AutomatonSize(long States, long Transitions);

/// <summary>
/// An immutable deterministic finite automaton, with states numbered from zero. <see cref="AutomatonBuilder"/> makes one.
/// </summary>
public sealed class Automaton
{
    // Null where states are named by their numbers, so that a large supervisor holds no strings.
    private readonly string[]? stateNames;
    // Null where every state is marked.
    private readonly bool[]? marked;
    private Dictionary<string, int>? stateNumbers;
    private Dictionary<string, int>? eventNumbers;

    internal Automaton(
        string name, ImmutableArray<string> alphabet, Graph graph, int initial = 0,
        string[]? stateNames = null, bool[]? marked = null)
    {
        Name = name;
        Alphabet = alphabet;
        Graph = graph;
        Initial = initial;
        this.stateNames = stateNames;
        this.marked = marked;
    }

    /// <summary>The name by which damage and messages refer to this automaton.</summary>
    public string Name { get; }

    /// <summary>The events that it takes part in. One with no transition at all is always blocked.</summary>
    public ImmutableArray<string> Alphabet { get; }

    /// <summary>The number of the initial state.</summary>
    public int Initial { get; }

    /// <summary>The number of states.</summary>
    public int StateCount => Graph.StateCount;

    /// <summary>The number of transitions.</summary>
    public int TransitionCount => Graph.EdgeCount;

    /// <summary>Every transition, by source state and then in the order of the alphabet.</summary>
    public IEnumerable<Transition> Transitions => Enumerable.Range(0, StateCount).SelectMany(TransitionsFrom);

    /// <summary>The transitions, labelled with indices into <see cref="Alphabet"/>.</summary>
    internal Graph Graph { get; }

    internal AutomatonSize Size => new(StateCount, TransitionCount);

    internal bool HasStateNames => stateNames is not null;

    internal bool MarksEveryState => marked is null || !marked.AsSpan().Contains(false);

    /// <summary>The name of a state.</summary>
    /// <param name="state">The number of the state.</param>
    public string StateName(int state) => stateNames?[Checked(state)] ?? Checked(state).ToString(CultureInfo.InvariantCulture);

    /// <summary>Whether a state is marked.</summary>
    /// <param name="state">The number of the state.</param>
    public bool IsMarked(int state)
    {
        Checked(state);
        return marked is null || marked[state];
    }

    /// <summary>The number of the state with this name, or null if there is none.</summary>
    /// <param name="name">The name of the state.</param>
    public int? FindState(string name)
    {
        stateNumbers ??= Number(Enumerable.Range(0, StateCount).Select(StateName));
        return stateNumbers.TryGetValue(name, out int state) ? state : null;
    }

    /// <summary>The state that an event leads to, or null if it has no transition there.</summary>
    /// <param name="state">The number of the source state.</param>
    /// <param name="eventName">The event.</param>
    public int? Next(int state, string eventName) =>
        Graph.Next(Checked(state), FindEvent(eventName)) is >= 0 and var next ? next : null;

    /// <summary>The transitions that leave a state, in the order of the alphabet.</summary>
    /// <param name="state">The number of the source state.</param>
    public IEnumerable<Transition> TransitionsFrom(int state) =>
        Enumerable.Range(Graph.Offsets[Checked(state)], Graph.Offsets[state + 1] - Graph.Offsets[state])
            .Select(edge => new Transition(state, Alphabet[Graph.Labels[edge]], Graph.Targets[edge]));

    /// <inheritdoc/>
    public override string ToString() => $"{Name} ({StateCount} states, {TransitionCount} transitions)";

    /// <summary>The index of an event in <see cref="Alphabet"/>, or -1.</summary>
    internal int FindEvent(string name) => (eventNumbers ??= Number(Alphabet)).GetValueOrDefault(name, -1);

    internal Automaton WithName(string name) => new(name, Alphabet, Graph, Initial, stateNames, marked);

    /// <summary>The same automaton with another marking; null marks every state.</summary>
    internal Automaton WithMarking(bool[]? marking) => new(Name, Alphabet, Graph, Initial, stateNames, marking);

    /// <summary>The same automaton, blocking those of <paramref name="events"/> that it did not know.</summary>
    internal Automaton WithEvents(IEnumerable<string> events) =>
        new(Name, [.. Alphabet.Union(events)], Graph, Initial, stateNames, marked);

    private int Checked(int state) =>
        (uint)state < (uint)StateCount ? state : throw new ArgumentOutOfRangeException(nameof(state));

    private static Dictionary<string, int> Number(IEnumerable<string> names)
    {
        var numbers = new Dictionary<string, int>(StringComparer.Ordinal);
        foreach (string name in names)
            numbers.Add(name, numbers.Count);
        return numbers;
    }
}
