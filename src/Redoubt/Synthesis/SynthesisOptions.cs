using System.Collections.Immutable;

namespace Redoubt.Synthesis;

/// <summary>Which supervisor to look for, beside the limits on the search.</summary>
public sealed record SynthesisOptions : RunOptions
{
    /// <summary>Stop at the first solution, however little it allows.</summary>
    public bool Any { get; init; }

    /// <summary>Events that win a conflict, the most wanted first: where two cannot both be enabled, the earlier one is.</summary>
    public ImmutableArray<string> Prefer { get; init; } = [];

    /// <summary>The most states of an optimum computed up front. Tests lower it to reach the search that large plants get.</summary>
    internal int SmallOptimum { get; init; } = 70_000;
}
