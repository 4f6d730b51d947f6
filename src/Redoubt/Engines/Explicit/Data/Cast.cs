using Redoubt.Problems;

namespace Redoubt.Engines.Explicit;

/// <summary>What a <see cref="View"/> keeps of a model, and what each part and constraint does there.</summary>
internal sealed class Cast
{
    private readonly Model model;
    private readonly View view;
    private readonly HashSet<Constraint> harmful;
    private readonly bool[] breakingIsDamage, kept, readByPlantInvariant;

    public Cast(ResolvedProblem problem, Model model, View view)
    {
        (this.model, this.view) = (model, view);
        harmful = new(model.Hazards.SelectMany(hazard => hazard.Needs), ReferenceEqualityComparer.Instance);
        breakingIsDamage = new bool[model.Slots.Length];
        foreach (Hazard hazard in model.Hazards)
        {
            if (hazard.Requirement >= 0)
                breakingIsDamage[hazard.Requirement] = true;
            if (hazard.Range >= 0)
                breakingIsDamage[hazard.Range] = true;
        }
        Invariants = [.. model.Always.Where(Blocks).SelectMany(always => Formulas.Split(always.Holds, TermKind.And))];
        readByPlantInvariant = new bool[model.Slots.Length];
        foreach (int slot in Term.Reads(Invariants))
            readByPlantInvariant[slot] = true;
        // The damage index knows states and languages.
        Alarms = view == View.Copy ? []
            : [.. model.Hazards.Where((_, i) => problem.Problem.Damage[i] is ConditionDamage or ViolationDamage)
            .SelectMany(hazard => Formulas.Split(hazard.State, TermKind.Or)).Where(term => term != Term.False)];
        Duties = view != View.Nominal ? [] : [.. model.Always.Where(always => always.Role == Role.Requirement)
            .SelectMany(always => Formulas.Split(always.Holds, TermKind.And))];
        kept = view == View.Attacked
            ? Relevant()
            : Array.ConvertAll(model.Slots,
                slot => view != View.Copy || slot.Number >= model.ProblemSlots || model.Followed[slot.Number]);
    }

    /// <summary>What holds after every step that exists.</summary>
    public Term[] Invariants { get; }

    /// <summary>States that are out of bounds where one of these holds.</summary>
    public Term[] Alarms { get; }

    /// <summary>States that are out of bounds where one of these fails.</summary>
    public Term[] Duties { get; }

    public bool Keeps(Slot slot) => kept[slot.Number];

    /// <summary>Whether an event does not exist where this part has no move.</summary>
    public bool Blocks(Slot part) => view == View.Copy || part.Role == Role.Plant;

    public bool Blocks(Constraint constraint) =>
        view == View.Copy ? constraint.Role == Role.Supervisor || model.FollowsModel : constraint.Role == Role.Plant;

    /// <summary>Whether it is out of bounds for a part to have no move, or for a variable to leave its range.</summary>
    public bool Binds(Slot slot) => view switch
    {
        View.Nominal => slot.Variable is not null || slot.Role == Role.Requirement,
        View.Copy => slot.Variable is null || slot.Role == Role.Supervisor || model.FollowsModel,
        _ => breakingIsDamage[slot.Number],
    };

    public bool Binds(Constraint needs) =>
        !Blocks(needs) && view != View.Copy && (view == View.Nominal || harmful.Contains(needs));

    /// <summary>Whether a location needs one more value, for a broken requirement or a dead recogniser.</summary>
    public bool HasSink(Slot slot) => slot.Variable is null && Keeps(slot) && !Blocks(slot)
        && (!Binds(slot) || readByPlantInvariant[slot.Number]);

    private static IEnumerable<Move> MovesOf(Part part) => part.Moves.SelectMany(moves => moves);

    // A requirement matters under attack if something that matters reads it or what it assigns, or if it can end the run.
    private bool[] Relevant()
    {
        bool MayOverflow(Assignment update) => update.Value.Type != TermType.Boolean
            && (update.Value.Kind != TermKind.Constant || model.Slots[update.Slot].IndexOf(update.Value.Value) < 0);
        bool[] relevant = new bool[model.Slots.Length];
        var writers = new List<int>?[relevant.Length];
        var open = new Stack<int>(Term.Reads(Invariants.Concat(model.Hazards.Select(hazard => hazard.State))
            .Concat(model.Needs.SelectMany(all => all).Where(needs => Blocks(needs) || Binds(needs))
                .Select(needs => needs.Holds))));
        foreach (Part part in model.Parts)
        {
            Assignment[] updates = [.. MovesOf(part).SelectMany(move => move.Updates)];
            foreach (Assignment update in updates)
                (writers[update.Slot] ??= []).Add(part.Slot.Number);
            if (part.Role != Role.Requirement || Binds(part.Slot) || Array.Exists(updates, MayOverflow))
                open.Push(part.Slot.Number);
        }
        while (open.TryPop(out int slot))
        {
            if (relevant[slot])
                continue;
            relevant[slot] = true;
            Move[] moves = slot < model.Parts.Length ? [.. MovesOf(model.Parts[slot])] : [];
            Assignment[] updates = [.. moves.SelectMany(move => move.Updates)];
            foreach (int next in Term.Reads(moves.Select(move => move.Guard).Concat(updates.Select(update => update.Value))))
                open.Push(next);
            Array.ForEach(updates, update => open.Push(update.Slot));
            writers[slot]?.ForEach(open.Push);
        }
        return relevant;
    }
}
