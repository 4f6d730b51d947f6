using System.Collections.Immutable;

namespace Redoubt.Synthesis;

/// <summary>Which supervisor to look for, beside the limits on the search.</summary>
public sealed record SynthesisOptions : RunOptions
{
    /// <summary>Stop at the first solution, however little it allows.</summary>
    public bool Any { get; init; }

    /// <summary>Events that win a conflict, the most wanted first: where two cannot both be enabled, the earlier one is.</summary>
    public ImmutableArray<string> Prefer { get; init; } = [];
}
