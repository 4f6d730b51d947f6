using System.Collections.Immutable;
using Redoubt.Automata;

namespace Redoubt.Problems;

/// <summary>A plant, what must not happen to it, and who attacks it. Vary one with a <c>with</c> expression.</summary>
public sealed record Problem
{
    /// <summary>The plant: these automata in synchronous product.</summary>
    public required ImmutableArray<Automaton> Plant { get; init; }

    /// <summary>
    /// Automata that the attack-free loop must obey. They bind the attacked loop only where <see cref="Damage"/> names them.
    /// An event that only a requirement mentions is always possible in the plant.
    /// </summary>
    public ImmutableArray<Automaton> Requirements { get; init; } = [];

    /// <summary>The events that a supervisor cannot disable.</summary>
    public ImmutableArray<string> Uncontrollable { get; init; } = [];

    /// <summary>The events that neither the supervisor nor the attacker sees.</summary>
    public ImmutableArray<string> Unobservable { get; init; } = [];

    /// <summary>What counts as damage; any one entry is enough. A run ends at damage.</summary>
    public ImmutableArray<Damage> Damage { get; init; } = [];

    /// <summary>What the attacker can do. By default it rewrites every observable event into at most one.</summary>
    public Attacker Attacker { get; init; } = new();

    /// <summary>What happens once the supervisor receives a report that it has no transition for.</summary>
    public Alarm Alarm { get; init; }

    /// <summary>Which reports make a given supervisor raise the alarm.</summary>
    public Detector Detector { get; init; }

    /// <summary>
    /// The supervisor in service: these automata in synchronous product. Events outside their alphabets stay enabled.
    /// Synthesis ignores it.
    /// </summary>
    public ImmutableArray<Automaton> Supervisor { get; init; } = [];

    /// <summary>What it costs to protect each event.</summary>
    public Protection Protection { get; init; } = new();
}

/// <summary>What happens after the alarm.</summary>
public enum Alarm
{
    /// <summary>Controllable events are off for good. What cannot be disabled still happens, and its damage counts.</summary>
    Disable,

    /// <summary>The plant stops at once.</summary>
    Halt,
}

/// <summary>Which reports make a given supervisor raise the alarm.</summary>
public enum Detector
{
    /// <summary>Those that it has no transition for.</summary>
    Supervisor,

    /// <summary>Also those that the attack-free loop cannot produce.</summary>
    Model,
}

/// <summary>What it costs to protect events, that is, to take them out of the attacker's hands.</summary>
public sealed record Protection
{
    /// <summary>The largest cost, which keeps every sum within the range of a decimal.</summary>
    internal const decimal MostCost = 1e18m;

    /// <summary>The cost of each event, above zero. One left out costs 1.</summary>
    public ImmutableDictionary<string, decimal> Costs { get => field ?? ImmutableDictionary<string, decimal>.Empty; init; }

    /// <summary>The events that cannot be protected.</summary>
    public ImmutableArray<string> Impossible { get; init; } = [];
}
