using Redoubt.Diagrams;
using Redoubt.Problems;

namespace Redoubt.Certification.Symbolic;

/// <summary>
/// One event of the loop with no attack. Until the alarm the supervisor's copy is the true state, so one <see cref="Copy"/>
/// serves both. Every set here is a condition on the state before the event, over the few fields that the event touches.
/// </summary>
internal sealed class HonestEvent
{
    private readonly Copy copy;
    private readonly Forest forest;
    private readonly Effect effect;
    private readonly int[] changed;
    private readonly int trueSteps = Forest.Full;
    private readonly int allSteps;
    private Relation? unguarded;

    /// <param name="copy">The state.</param>
    /// <param name="e">The event.</param>
    /// <param name="readers">For each slot, the invariants that read it and that bind the plant or the supervisor.</param>
    /// <param name="unsure">The invariants of the supervisor that may fail before the event.</param>
    public HonestEvent(Copy copy, int e, List<Constraint>?[] readers, Constraint[] unsure)
    {
        (this.copy, forest, Number) = (copy, copy.Forest, e);
        Model model = copy.Model;
        effect = Overlaps.Resolve(copy, model.Shares[e], out int exists);
        List<int> plant = [exists], supervisor = [];
        for (int s = 0; s < model.Shares[e].Length; s++)
        {
            Part part = model.Shares[e][s].Part;
            if (part.Role == Role.Plant || Keeps(part.Slot.Number))
                (part.Role == Role.Plant ? plant : supervisor).Add(effect.CanMove[s]);
        }
        foreach (Constraint need in model.Needs[e])
        {
            if (Binds(model, need))
                (need.Role == Role.Plant ? plant : supervisor).Add(copy.Where(need.Holds));
        }
        int possible = forest.And(plant), follows = forest.And(supervisor);
        int ownSteps = Forest.Full, guarded = Forest.Empty, unheeded = Forest.Empty;
        bool controllable = model.Events.Controllable[e];
        UnguidedClash = forest.And(possible, effect.Clash);
        Clash = forest.Or(controllable ? forest.And(UnguidedClash, follows) : UnguidedClash,
            forest.And(forest.And(effect.OwnClash, possible), follows));

        changed = new int[effect.Changes.Count];
        List<Constraint> affected = [.. unsure];
        HashSet<object> seen = new(ReferenceEqualityComparer.Instance);
        for (int i = 0; i < changed.Length; i++)
        {
            var (slot, steps, overflows) = effect.Changes[i];
            changed[i] = copy.Fields[slot];
            if (slot < model.ProblemSlots)
                (trueSteps, Overflows) = (forest.And(trueSteps, steps), forest.Or(Overflows, overflows));
            else
                ownSteps = forest.And(ownSteps, steps);
            if (slot >= model.ProblemSlots || (model.FollowsModel && Keeps(slot)))
                guarded = forest.Or(guarded, overflows);
            else if (Keeps(slot))
                unheeded = forest.Or(unheeded, overflows);
            affected.AddRange(readers[slot]?.FindAll(seen.Add) ?? []);
        }
        allSteps = forest.And(trueSteps, ownSteps);

        // Only a supervisor that follows the model guards the problem's ranges. Another leaves the command on, and is lost.
        follows = forest.Minus(follows, guarded);
        (follows, unheeded) = (forest.Minus(follows, unheeded), forest.And(follows, unheeded));
        // The other invariants hold before the step, so only those that read what it changes can fail after it.
        foreach (Constraint invariant in affected)
        {
            if (invariant.Role == Role.Plant)
                possible = forest.And(possible, forest.Or(Overflows, Afterwards(invariant.Holds)));
            else if (follows != Forest.Empty)
                follows = forest.And(follows, Afterwards(invariant.Holds));
        }
        Possible = possible;
        Happens = controllable ? forest.And(possible, forest.Or(follows, unheeded)) : possible;
        if (!model.Events.Observable[e])
            MovesUnseen = forest.Minus(Moving(Happens, follows), Overflows);
        else
            Alarms = controllable ? forest.And(possible, unheeded) : forest.Minus(possible, follows);
    }

    public int Number { get; }

    /// <summary>Where the plant can do it.</summary>
    public int Possible { get; }

    /// <summary>Where it happens, before the alarm.</summary>
    public int Happens { get; private set; }

    /// <summary>Where it happens and its report raises the alarm, or is ignored.</summary>
    public int Alarms { get; private set; }

    /// <summary>Where it takes one of the problem's variables out of its range, if it happens.</summary>
    public int Overflows { get; }

    /// <summary>Where it has two results, before the alarm.</summary>
    public int Clash { get; private set; }

    /// <summary>Where it has two results, with no supervisor.</summary>
    public int UnguidedClash { get; }

    /// <summary>Where it happens unobserved, and changes something that the supervisor keeps.</summary>
    public int MovesUnseen { get; private set; }

    public Effect Effect => effect;

    /// <summary>Whether a constraint keeps the plant or the supervisor's copy from moving.</summary>
    public static bool Binds(Model model, Constraint constraint) => constraint.Role != Role.Requirement || model.FollowsModel;

    /// <summary>What it does to the problem's slots and, if the supervisor hears and follows it, to the supervisor's.</summary>
    public int Steps(bool followed, out List<int> fields)
    {
        fields = [];
        foreach (Change change in effect.Changes)
        {
            if (followed || change.Slot < copy.Model.ProblemSlots)
                fields.Add(copy.Fields[change.Slot]);
        }
        return followed ? allSteps : trueSteps;
    }

    /// <summary>Keeps it from happening, before the alarm, where a forced command comes first.</summary>
    public void Preempt(int where)
    {
        (Happens, Alarms) = (forest.Minus(Happens, where), forest.Minus(Alarms, where));
        (Clash, MovesUnseen) = (forest.Minus(Clash, where), forest.Minus(MovesUnseen, where));
    }

    /// <summary>Where ignoring its report would leave the supervisor with a wrong copy of the problem's slots.</summary>
    public int Strays() => Moving(Alarms, Forest.Empty);

    private bool Keeps(int slot) => slot >= copy.Model.ProblemSlots || copy.Model.Followed[slot];

    private int Afterwards(Term holds) => forest.Preimage(copy.Where(holds), unguarded ??= forest.Relate(allSteps, changed));

    // Where it changes something that the supervisor keeps. Its own slots change only where it follows.
    private int Moving(int happens, int follows)
    {
        int moves = Forest.Empty;
        foreach (var (slot, steps, _) in effect.Changes.Where(change => Keeps(change.Slot)))
        {
            int differs = forest.Exists(forest.Minus(steps, copy.Stays(slot)), forest.Select([], [copy.Fields[slot]]));
            moves = forest.Or(moves, slot < copy.Model.ProblemSlots ? differs : forest.And(differs, follows));
        }
        return forest.And(happens, moves);
    }
}
