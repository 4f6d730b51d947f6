using Redoubt.Diagrams;
using Redoubt.Problems;

namespace Redoubt.Engines.Symbolic;

/// <summary>What one part does on one event.</summary>
/// <param name="Part">The part.</param>
/// <param name="Written">The slots that it may change.</param>
/// <param name="Steps">Its moves that stay in range.</param>
/// <param name="Enabled">Where it has a move, in range or not.</param>
/// <param name="Overflows">For each slot that a move takes out of its range, where.</param>
/// <param name="Overlaps">Whether two of its moves are ever enabled at once.</param>
internal sealed record PartSteps(Part Part, int[] Written, int Steps, int Enabled, Dictionary<int, int> Overflows, bool Overlaps);

/// <summary>
/// Encodes the moves of parts, and the plant's invariants after them, each over only the fields that it touches.
/// </summary>
/// <param name="forest">The diagrams.</param>
/// <param name="layout">What their fields hold.</param>
/// <param name="terms">The terms, before a step.</param>
/// <param name="breaks">Whether a part with no move goes to the index after its last location, instead of blocking.</param>
internal sealed class PartEncoder(Forest forest, Layout layout, TermEncoder terms, Func<Part, bool> breaks)
{
    private readonly Model model = layout.Model;
    private readonly (Term Holds, int[] Reads)[] laws =
        [.. layout.Model.Always.Where(always => always.Role == Role.Plant)
            .Select(always => (always.Holds, Term.Reads(always.Holds)))];

    public static int[] Written(Share share, bool breaks)
    {
        HashSet<int> slots = breaks ? [share.Part.Slot.Number] : [];
        foreach (Move move in share.Moves)
        {
            if (move.Source != move.Target)
                slots.Add(share.Part.Slot.Number);
            foreach (Assignment update in move.Updates)
                slots.Add(update.Slot);
        }
        return [.. slots];
    }

    /// <param name="shares">The parts that take part in an event.</param>
    /// <param name="contested">Whether two of them assign one variable.</param>
    public PartSteps[] Encode(Share[] shares, out bool contested)
    {
        int[][] written = Array.ConvertAll(shares, share => Written(share, breaks(share.Part)));
        HashSet<int> seen = [];
        contested = !Array.TrueForAll(written, slots => Array.TrueForAll(slots, seen.Add));
        var parts = new PartSteps[shares.Length];
        for (int i = 0; i < parts.Length; i++)
            parts[i] = Encode(shares[i], written[i], contested ? shares : []);
        return parts;
    }

    /// <summary>The plant's invariants after a step. One that reads nothing changed held before, and so still does.</summary>
    public int Lawful(HashSet<int> changed) => laws.Length == 0
        ? Forest.Full
        : new TermEncoder(forest, model.Slots, layout.FieldOf, changed)
            .All(laws.Where(law => law.Reads.Any(changed.Contains)).Select(law => law.Holds));

    /// <summary>
    /// Where the plant can do an event, given where its guards hold. A step out of range happens whatever follows.
    /// </summary>
    public int Possible(PartSteps[] parts, int guarded)
    {
        if (laws.Length == 0)
            return guarded;
        PartSteps[] plant = Array.FindAll(parts, part => part.Part.Role == Role.Plant);
        HashSet<int> changed = [.. plant.SelectMany(part => part.Written)];
        int steps = forest.And([guarded, .. plant.Select(part => part.Steps)]);
        return forest.Or(forest.AndExists(steps, Lawful(changed), Next(changed)), forest.And(guarded, Overflows(parts)));
    }

    public int Overflows(PartSteps[] parts) => forest.Or(parts.SelectMany(part => part.Overflows.Values));

    public int[] Fields(IEnumerable<int> slots) => [.. slots.Select(slot => layout.FieldOf[slot])];

    public Selection Next(IEnumerable<int> slots) => forest.Select([], Fields(slots));

    private int Enabled(Share share, Move move) =>
        forest.And(forest.Is(layout.FieldOf[share.Part.Slot.Number], move.Source), terms.Holds(move.Guard));

    private PartSteps Encode(Share share, int[] written, Share[] rivals)
    {
        int location = share.Part.Slot.Number, steps = Forest.Empty, enabled = Forest.Empty;
        Dictionary<int, int> overflows = [];
        bool overlaps = false;
        int Spared(int slot) => forest.Or(forest.Stays(layout.FieldOf[slot]), AssignedBy(rivals, share, slot));
        foreach (Move move in share.Moves)
        {
            int source = Enabled(share, move), effect = Forest.Full;
            if (source == Forest.Empty)
                continue;
            overlaps = overlaps || forest.Meets(enabled, source);
            enabled = forest.Or(enabled, source);
            foreach (int slot in written)
            {
                int outOfRange = Forest.Empty;
                effect = forest.And(effect, slot == location ? forest.Becomes(layout.FieldOf[slot], move.Target)
                    : Array.Find(move.Updates, update => update.Slot == slot) is { } update ? Assigned(update, out outOfRange)
                    : Spared(slot));
                if (outOfRange != Forest.Empty)
                    overflows[slot] = forest.Or(overflows.GetValueOrDefault(slot), forest.And(source, outOfRange));
            }
            steps = forest.Or(steps, forest.And(source, effect));
        }
        if (!breaks(share.Part))
            return new(share.Part, written, steps, enabled, overflows, overlaps);
        int dies = forest.And(
            written.Select(slot => slot == location ? forest.Becomes(layout.FieldOf[slot], share.Part.Slot.Size) : Spared(slot)));
        return new(share.Part, written, forest.Or(steps, forest.Minus(dies, enabled)), Forest.Full, overflows, overlaps);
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
}
