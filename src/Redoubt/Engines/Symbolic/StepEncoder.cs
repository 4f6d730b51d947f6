using Redoubt.Diagrams;
using Redoubt.Problems;

namespace Redoubt.Engines.Symbolic;

/// <summary>What one event does in the attack-free loop.</summary>
/// <param name="Relation">The steps that every part and every <c>needs</c> allows, and that stay in range.</param>
/// <param name="Changed">The fields that it may change.</param>
/// <param name="Forbidden">Where the plant can do it, but it would break one of those.</param>
/// <param name="Ambiguous">Where it has two results.</param>
internal sealed record EventSteps(Relation Relation, int[] Changed, int Forbidden, int Ambiguous);

/// <summary>Encodes the events of a model, each over only the fields that it touches.</summary>
internal sealed class StepEncoder(Forest forest, Layout layout, TermEncoder terms)
{
    private readonly Model model = layout.Model;
    private readonly (Term Holds, int[] Reads)[] laws =
        [.. layout.Model.Always.Where(always => always.Role == Role.Plant).Select(always => (always.Holds, Term.Reads(always.Holds)))];

    /// <param name="Steps">Its moves that stay in range.</param>
    /// <param name="Enabled">Where it has a move, in range or not.</param>
    /// <param name="Overflows">Where a move leaves a range.</param>
    /// <param name="Overlaps">Whether two of its moves are ever enabled at once.</param>
    private sealed record PartSteps(int Steps, int Enabled, int Overflows, bool Overlaps);

    public EventSteps Encode(int e)
    {
        Share[] shares = model.Shares[e];
        int[][] written = Array.ConvertAll(shares, Written);
        HashSet<int> changed = [], plantChanged = [];
        bool contested = false;
        for (int i = 0; i < shares.Length; i++)
        {
            foreach (int slot in written[i])
                contested |= !changed.Add(slot);
            if (shares[i].Part.Role == Role.Plant)
                plantChanged.UnionWith(written[i]);
        }

        var parts = new PartSteps[shares.Length];
        for (int i = 0; i < parts.Length; i++)
            parts[i] = Encode(shares[i], written[i], contested ? shares : []);
        int Over(Func<Role, bool> counts, Func<PartSteps, int> set) =>
            forest.And(parts.Where((_, i) => counts(shares[i].Part.Role)).Select(set));
        int Needs(bool ofPlant) => terms.All(model.Needs[e].Where(need => need.Role == Role.Plant == ofPlant).Select(need => need.Holds));

        int plantNeeds = Needs(ofPlant: true), otherNeeds = Needs(ofPlant: false), lawful = Lawful(changed);
        int moves = Over(_ => true, part => part.Steps), steps = forest.And([moves, plantNeeds, otherNeeds, lawful]);
        Relation relation = forest.Relate(steps, Fields(changed));
        bool suspect = contested || parts.Any(part => part.Overlaps);
        if (model.Events.Controllable[e] && !suspect)
            return new(relation, [.. Fields(changed)], Forest.Empty, Forest.Empty);

        int guarded = forest.And(Over(role => role == Role.Plant, part => part.Enabled), plantNeeds), possible = guarded;
        if (lawful != Forest.Full)
        {
            int plantSteps = forest.And(Over(role => role == Role.Plant, part => part.Steps), guarded);
            possible = forest.AndExists(plantSteps, Lawful(plantChanged), Next(changed));
        }
        int allowed = forest.And(Over(role => role != Role.Plant, part => part.Enabled), otherNeeds);
        int overflows = forest.And(guarded, forest.Or(parts.Select(part => part.Overflows)));
        int ambiguous = suspect ? Ambiguous(steps, moves, forest.And(guarded, allowed), overflows, changed) : Forest.Empty;
        return new(relation, [.. Fields(changed)], forest.Or(forest.Minus(possible, allowed), overflows), ambiguous);
    }

    private static int[] Written(Share share)
    {
        HashSet<int> slots = share.Part.Role == Role.Recogniser ? [share.Part.Slot.Number] : [];
        foreach (Move move in share.Moves)
        {
            if (move.Source != move.Target)
                slots.Add(share.Part.Slot.Number);
            foreach (Assignment update in move.Updates)
                slots.Add(update.Slot);
        }
        return [.. slots];
    }

    private IEnumerable<int> Fields(IEnumerable<int> slots) => slots.Select(slot => layout.FieldOf[slot]);

    private Selection Next(IEnumerable<int> slots) => forest.Select([], Fields(slots));

    private int Enabled(Share share, Move move) =>
        forest.And(forest.Is(layout.FieldOf[share.Part.Slot.Number], move.Source), terms.Holds(move.Guard));

    // The plant's invariants after the step. One that reads nothing changed held before, and so still does.
    private int Lawful(HashSet<int> changed) => laws.Length == 0
        ? Forest.Full
        : new TermEncoder(forest, model.Slots, layout.FieldOf, changed).All(laws.Where(law => law.Reads.Any(changed.Contains)).Select(law => law.Holds));

    private PartSteps Encode(Share share, int[] written, Share[] rivals)
    {
        int location = share.Part.Slot.Number, steps = Forest.Empty, enabled = Forest.Empty, overflows = Forest.Empty;
        bool overlaps = false;
        foreach (Move move in share.Moves)
        {
            int source = Enabled(share, move), effect = Forest.Full;
            if (source == Forest.Empty)
                continue;
            overlaps = overlaps || forest.Meets(enabled, source);
            enabled = forest.Or(enabled, source);
            foreach (int slot in written)
            {
                int field = layout.FieldOf[slot], result;
                if (slot == location)
                {
                    result = forest.Becomes(field, move.Target);
                }
                else if (Array.Find(move.Updates, update => update.Slot == slot) is { } update)
                {
                    result = Assigned(update, out int outOfRange);
                    overflows = forest.Or(overflows, forest.And(source, outOfRange));
                }
                else
                {
                    result = forest.Or(forest.Stays(field), AssignedBy(rivals, share, slot));
                }
                effect = forest.And(effect, result);
            }
            steps = forest.Or(steps, forest.And(source, effect));
        }
        if (share.Part.Role != Role.Recogniser)
            return new(steps, enabled, overflows, overlaps);
        int dies = forest.Minus(forest.Becomes(layout.FieldOf[location], share.Part.Slot.Size), enabled);
        return new(forest.Or(steps, dies), Forest.Full, Forest.Empty, overlaps);
    }

    private int Assigned(Assignment update, out int outOfRange)
    {
        int steps = outOfRange = Forest.Empty;
        foreach (Case value in terms.Cases(update.Value))
        {
            if (model.Slots[update.Slot].IndexOf(value.Value) is >= 0 and int index)
                steps = forest.Or(steps, forest.And(value.States, forest.Becomes(layout.FieldOf[update.Slot], index)));
            else
                outOfRange = forest.Or(outOfRange, value.States);
        }
        return steps;
    }

    // Where another part gives a variable its value, so that a move which leaves it alone does not hold it still.
    private int AssignedBy(Share[] rivals, Share own, int slot) => rivals.Length == 0 ? Forest.Empty : forest.Or(
        rivals.Where(rival => rival != own).SelectMany(rival =>
            rival.Moves.Where(move => move.Updates.Any(update => update.Slot == slot)).Select(move => Enabled(rival, move))));

    private int Ambiguous(int steps, int moves, int enabled, int overflows, HashSet<int> changed)
    {
        Selection next = Next(changed);
        int clashes = forest.Minus(forest.Minus(enabled, overflows), forest.Exists(moves, next));
        int ambiguous = forest.Or(clashes, forest.AndExists(overflows, steps, next));
        foreach (int field in Fields(changed))
        {
            for (int index = 0, earlier = Forest.Empty; index < forest.SizeOf(field); index++)
            {
                int sources = forest.AndExists(steps, forest.Becomes(field, index), next);
                ambiguous = forest.Or(ambiguous, forest.And(earlier, sources));
                earlier = forest.Or(earlier, sources);
            }
        }
        return ambiguous;
    }
}
