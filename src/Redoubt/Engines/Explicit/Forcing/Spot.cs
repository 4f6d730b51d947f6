namespace Redoubt.Engines.Explicit.Forcing;

/// <summary>
/// Attack-free behaviour after some reports: the nominal states that it can be in, its steps from them, and what it becomes after
/// each report.
/// </summary>
internal sealed class Behaviour
{
    public HashSet<int> States { get; } = [];

    public HashSet<(int State, int Event)> Steps { get; } = [];

    public Dictionary<int, Behaviour> Next { get; } = [];
}

/// <summary>What the supervisor knows after some reports.</summary>
/// <param name="knowledge">Its estimates.</param>
/// <param name="forced">How many forcing states in a row have led here.</param>
/// <param name="floor">The behaviour that is being compared with, if it has these reports.</param>
internal sealed class Spot(Knowledge knowledge, int forced, Behaviour? floor)
{
    public Knowledge Knowledge => knowledge;

    public int[] Nominal => knowledge.Nominal;

    public int Forced => forced;

    public Behaviour? Floor => floor;

    public List<Option> Options { get; } = [];

    public List<Option> Sources { get; } = [];

    /// <summary>Whether <see cref="Options"/> holds the forcing ones too.</summary>
    public bool IsComplete { get; set; }

    public bool IsWon { get; set; }

    /// <summary>For each nominal state, the steps of its shortest plan.</summary>
    public int[] Distances { get; } = new int[knowledge.Nominal.Length];
}

/// <summary>A step of the attack-free loop, from an index into an option's states to another, or to one of a spot's.</summary>
internal sealed record LoopStep(int Source, int Event, Spot? Spot, int Target);

/// <summary>A safe stance at a spot, with every optional command that is safe in itself.</summary>
/// <param name="spot">The spot.</param>
/// <param name="stance">The stance.</param>
/// <param name="states">What the attack-free loop can reach before the next report; the spot's states come first.</param>
/// <param name="steps">Its steps from those.</param>
/// <param name="needs">Sets of spots, of each of which one must be won.</param>
internal sealed class Option(Spot spot, Stance stance, int[] states, LoopStep[] steps, Spot[][] needs)
{
    public Spot Spot => spot;

    public Stance Stance => stance;

    public int[] States => states;

    public LoopStep[] Steps => steps;

    public Spot[][] Needs => needs;

    public bool IsGood { get; set; }

    public int[] Distances { get; } = new int[states.Length];

    /// <summary>Its steps, without the optional commands that lead to a lost spot.</summary>
    public IEnumerable<LoopStep> Kept => Steps.Where(step => step.Spot is not { IsWon: false });

    /// <summary>Whether it takes a step from a state of the floor that the floor does not.</summary>
    public bool Exceeds => Spot.Floor is { } floor
        && Kept.Any(step =>
            floor.States.Contains(States[step.Source]) && !floor.Steps.Contains((States[step.Source], step.Event)));
}
