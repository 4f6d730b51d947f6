using Redoubt.Certification;
using Redoubt.Synthesis;

namespace Redoubt.Advice;

/// <summary>Which bounds are withstood.</summary>
public enum MarginVerdict
{
    /// <summary>A limit was reached first, or every bound tried is withstood though an attacker with no bound is not.</summary>
    Unknown,

    /// <summary>There is a largest one.</summary>
    Found,

    /// <summary>None is, not even 0, at which reports can only be deleted.</summary>
    None,

    /// <summary>Every one is.</summary>
    Any,
}

/// <summary>The answer of <see cref="Advisor.Margin"/>.</summary>
public sealed record MarginResult
{
    internal MarginResult()
    {
    }

    /// <summary>Which bounds are withstood.</summary>
    public MarginVerdict Verdict { get; internal init; }

    /// <summary>
    /// The largest bound proved to be withstood, which may be <see cref="Problems.Attacker.Unbounded"/>; null if there is none.
    /// </summary>
    public int? Bound { get; internal init; }

    /// <summary>For a given supervisor, an attack at the smallest bound at which one was found.</summary>
    public RiskyPair? Attack { get; internal init; }

    /// <summary>Symbolic if any bound needed that engine.</summary>
    public Engine Engine { get; internal init; } = Engine.Explicit;

    /// <summary>Where a synthesis was given up on a large plant: what kept the symbolic engine from it.</summary>
    public Hindrance? Hindrance { get; internal init; }

    /// <summary>Without a given supervisor, a solution at <see cref="Bound"/>.</summary>
    internal SynthesisResult? Solution { get; init; }

    /// <summary>The limit that cut the search short, if any did.</summary>
    public Limit? Limit { get; internal init; }
}
