using Redoubt.Automata;

namespace Redoubt.Tests.Support;

/// <summary>The paths of automata, spelled out.</summary>
internal static class Runs
{
    public static bool Has(Automaton automaton, IEnumerable<string> run) =>
        run.Aggregate((int?)automaton.Initial, (state, e) => state is int known ? automaton.Next(known, e) : null) is not null;

    public static IEnumerable<string[]> UpTo(Automaton automaton, int length, int? from = null) => length == 0
        ? [[]]
        : automaton.TransitionsFrom(from ?? automaton.Initial)
            .SelectMany(step => UpTo(automaton, length - 1, step.Target).Select(rest => (string[])[step.Event, .. rest]))
            .Prepend([]);

    /// <summary>Whether every path of one automaton is a path of another.</summary>
    public static bool AreWithin(Automaton small, Automaton large) =>
        Oracle.Sets.Closure(
            [(Small: small.Initial, Large: (int?)large.Initial)],
            pair => pair.Large is int state
                ? small.TransitionsFrom(pair.Small).Select(step => (step.Target, large.Next(state, step.Event)))
                : [])
            .All(pair => pair.Large is not null);
}
