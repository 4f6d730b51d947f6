using System.Collections.Immutable;
using Redoubt.Automata;

namespace Redoubt.Synthesis;

/// <summary>Which supervisor to look for, beside the limits on the search.</summary>
public sealed record SynthesisOptions : RunOptions
{
    /// <summary>Stop at the first solution, however little it allows.</summary>
    public bool Any { get; init; }

    /// <summary>Give the supervisor as <see cref="SynthesisResult.Rules"/>, even where it could be listed.</summary>
    public bool AsRules { get; init; }

    /// <summary>
    /// Events that win a conflict, the most wanted first: where two cannot both be enabled, the earlier one is.
    /// </summary>
    public ImmutableArray<string> Prefer { get; init; } = [];

    /// <summary>
    /// Runs that the supervisor must allow: every path of these automata from the initial state, with every event spelled out,
    /// unobservable ones included. Marking plays no part. An automaton with a cycle stands for those of its paths that the plant
    /// can do; in one without, a path that the plant cannot do is an error.
    /// </summary>
    public ImmutableArray<Automaton> Keep { get; init; } = [];

    /// <summary>
    /// The most states of an optimum computed up front. Tests lower it to reach the search that large plants get.
    /// </summary>
    internal int SmallOptimum { get; init; } = 70_000;
}
