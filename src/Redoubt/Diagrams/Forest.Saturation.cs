using System.Numerics;

namespace Redoubt.Diagrams;

// Reachability by saturation: a node is closed under the relations that start at its level before any node above uses it, so
// the diagrams on the way stay near the size of the result.
internal sealed partial class Forest
{
    private StepSystem system = new(0, [], [], []);
    private bool confined;
    private int highestClosed;

    /// <summary>How many fields, from the bottom, the latest <see cref="Reach"/> has worked its way up through.</summary>
    public int FieldsSaturated => highestClosed >= widths.Length ? 0 : FieldCount - fieldAt[highestClosed];

    public StepSystem Combine(IEnumerable<Relation> steps)
    {
        var lists = new List<Arc>[]?[widths.Length];
        Relation[] distinct = [.. steps.Distinct()];
        foreach (Relation relation in distinct)
        {
            foreach (Arc arc in relation.Arcs)
            {
                if (arc.From != arc.To || arc.Below != Relation.Identity)
                    ((lists[relation.Level] ??= new List<Arc>[widths[relation.Level]])[arc.From] ??= []).Add(arc);
            }
        }
        var arcs = new Arc[][]?[widths.Length];
        int[] nextBusy = new int[widths.Length + 1];
        nextBusy[^1] = Bottom;
        for (int level = widths.Length - 1; level >= 0; level--)
        {
            arcs[level] = lists[level] is { } rows ? Array.ConvertAll(rows, row => Merged(row ?? [])) : null;
            nextBusy[level] = arcs[level] is null ? nextBusy[level + 1] : level;
        }
        return new(NewTags(widths.Length + 1), arcs, nextBusy, distinct);
    }

    /// <summary>
    /// All that steps lead to from a set without leaving <paramref name="within"/>, which confines the set too.
    /// </summary>
    public int Reach(int set, StepSystem steps, int within = Full)
    {
        (system, Selection free) = Freed(steps, within);
        (confined, highestClosed) = (within != Full, widths.Length);
        return Done(Saturate(0, Projection(set, within, free), within));
    }

    // One firing of a union does the work of all its members.
    private Arc[] Merged(List<Arc> row)
    {
        List<Arc> merged = [];
        foreach (Arc arc in row)
        {
            int at = merged.FindIndex(other => other.To == arc.To);
            if (at < 0)
                merged.Add(arc);
            else
                merged[at] = arc with { Below = Union(merged[at].Below, arc.Below) };
        }
        return [.. merged];
    }

    // Closes a subset of `within` under the relations that start at `level` or below.
    private int Saturate(int level, int set, int within)
    {
        int busy = system.NextBusy[level];
        if (set == Empty || set == within || busy == Bottom)
            return set;
        level = Math.Min(busy, Math.Min(pool[set], pool[within]));
        int tag = system.Tag + level;
        if (Recall(tag, set, within, Relation.Identity.Id) is >= 0 and int known)
            return known;
        Step();
        int width = widths[level], frame = Push(width, set);
        for (int i = 0; i < width; i++)
            stack[frame + i] = Saturate(level + 2, Child(set, level, i), Child(within, level, i));
        return Store(tag, set, within, Relation.Identity.Id, Close(level, frame, within));
    }

    // The image of a saturated set, saturated again.
    private int Fire(int level, int set, Relation relation, int within)
    {
        if (set == Empty || within == Empty)
            return Empty;
        // The set was closed within the confines of the step's source, which need not be those of its target.
        if (relation.Level == Bottom)
            return confined ? Saturate(level, Intersection(set, within), within) : set;
        level = Math.Min(Math.Min(system.NextBusy[level], relation.Level), Math.Min(pool[set], pool[within]));
        int tag = system.Tag + level;
        if (Recall(tag, set, within, relation.Id) is >= 0 and int known)
            return known;
        Step();
        int width = widths[level], frame = Push(width, set);
        if (relation.Level == level)
        {
            foreach (Arc arc in relation.Arcs)
            {
                if (Child(set, level, arc.From) is not Empty and int source)
                {
                    stack[frame + arc.To] =
                        Union(Fire(level + 2, source, arc.Below, Child(within, level, arc.To)), stack[frame + arc.To]);
                }
            }
        }
        else
        {
            for (int i = 0; i < width; i++)
            {
                if (Child(set, level, i) is not Empty and int source)
                    stack[frame + i] = Fire(level + 2, source, relation, Child(within, level, i));
            }
        }
        return Store(tag, set, within, relation.Id, Close(level, frame, within));
    }

    // A frame of empty children, which also keeps a set from the collector.
    private int Push(int width, int kept)
    {
        int frame = top;
        stack.AsSpan(frame, width).Clear();
        stack[frame + width] = kept;
        top += width + 1;
        return frame;
    }

    private int Close(int level, int frame, int within)
    {
        if (system.Arcs[level] is not { } arcs)
            return Node(level, frame);
        highestClosed = Math.Min(highestClosed, level);
        ulong open = 0;
        for (int i = 0; i < arcs.Length; i++)
            open |= stack[frame + i] != Empty ? 1UL << i : 0;
        while (open != 0)
        {
            if (NodeCount > collectAt)
                Collect();
            int from = BitOperations.TrailingZeroCount(open);
            open &= open - 1;
            foreach (Arc arc in arcs[from])
            {
                int room = Child(within, level, arc.To);
                if (stack[frame + arc.To] == room)
                    continue;
                int reached = Fire(level + 2, stack[frame + from], arc.Below, room);
                int grown = Union(stack[frame + arc.To], reached);
                open |= grown != stack[frame + arc.To] ? 1UL << arc.To : 0;
                stack[frame + arc.To] = grown;
            }
        }
        return Node(level, frame);
    }
}
