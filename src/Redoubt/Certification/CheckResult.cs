using System.Collections.Immutable;
using Redoubt.Automata;

namespace Redoubt.Certification;

/// <summary>Whether a given supervisor withstands the attacker.</summary>
public enum CheckVerdict
{
    /// <summary>A limit was reached first.</summary>
    Unknown,

    /// <summary>No attacker brings about damage on any run.</summary>
    Resilient,

    /// <summary>Some run does damage, with the attacker's help or without.</summary>
    Attackable,
}

/// <summary>What the <see cref="Checker"/> found out about a supervisor.</summary>
public sealed record CheckResult
{
    internal CheckResult()
    {
    }

    /// <summary>Whether the supervisor withstands the attacker. <see cref="Flaws"/> says what else is wrong with it.</summary>
    public CheckVerdict Verdict { get; internal init; }

    /// <summary>The limit that cut the check short, or null. A verdict that was reached before it still holds.</summary>
    public Limit? Limit { get; internal init; }

    /// <summary>
    /// An attack with the fewest steps, or null if none was found. It is empty where the initial state is damage already.
    /// </summary>
    public ImmutableArray<AttackStep>? RiskyPair { get; internal init; }

    /// <summary>The damage that <see cref="RiskyPair"/> does, in words.</summary>
    public string? Damage { get; internal init; }

    /// <summary>Whether a marked state stays reachable from everywhere with no attack; null if a limit left that open.</summary>
    public bool? Nonblocking { get; internal init; }

    /// <summary>The size of plant × requirements × supervisor with no attack; null if a limit left that open.</summary>
    public AutomatonSize? ClosedLoop { get; internal init; }

    /// <summary>What goes wrong with no attack, in the order of <see cref="FlawKind"/>. After a limit some may be missing.</summary>
    public ImmutableArray<Flaw> Flaws { get; internal init; } = [];

    /// <summary>The state of the plant before the first step.</summary>
    public string InitialPlantState { get; internal init; } = "";

    /// <summary>The state of the supervisor before the first step.</summary>
    public string InitialSupervisorState { get; internal init; } = "";

    /// <summary>The controllable events that the supervisor enables before the first step.</summary>
    public ImmutableArray<string> InitialEnabled { get; internal init; } = [];
}

/// <summary>One step of an attack: a real event and what is reported in its place, or one inserted report.</summary>
public sealed record AttackStep
{
    internal AttackStep()
    {
    }

    /// <summary>What the plant did, or null for an insertion.</summary>
    public string? Event { get; internal init; }

    /// <summary>What the supervisor was told.</summary>
    public ImmutableArray<string> Reported { get; internal init; } = [];

    /// <summary>False for an unobservable event, whose empty report is no deletion.</summary>
    public bool Observable { get; internal init; }

    /// <summary>Whether the supervisor had the event off and the attacker switched it on.</summary>
    public bool Forced { get; internal init; }

    /// <summary>Whether the alarm has been raised, in this step or before.</summary>
    public bool Alarm { get; internal init; }

    /// <summary>The state of the plant afterwards; for several automata, their states in brackets.</summary>
    public string PlantState { get; internal init; } = "";

    /// <summary>The state of the supervisor afterwards, or null after the alarm.</summary>
    public string? SupervisorState { get; internal init; }

    /// <summary>The controllable events that the supervisor enables afterwards.</summary>
    public ImmutableArray<string> Enabled { get; internal init; } = [];
}

/// <summary>The ways in which a supervisor can go wrong with no attack.</summary>
public enum FlawKind
{
    /// <summary>After the run, no marked state can be reached.</summary>
    Blocks,

    /// <summary>The run's last event breaks a requirement.</summary>
    BreaksRequirement,

    /// <summary>The true report of the run's last event raises the alarm.</summary>
    FalseAlarm,

    /// <summary>The run does damage.</summary>
    DamageWithoutAttack,
}

/// <summary>Something that goes wrong with no attack.</summary>
/// <param name="Kind">What goes wrong.</param>
/// <param name="Run">A shortest run that shows it.</param>
/// <param name="Detail">The name of the broken requirement, or the damage in words; otherwise null.</param>
public sealed record Flaw(FlawKind Kind, ImmutableArray<string> Run, string? Detail);
