namespace Redoubt.Diagrams;

// A digit is free if steps that involve nothing else lead from each of its values to every other, as with a push button. Whatever
// is reached is then reached with all of its values, so it can be quantified out of the set and of every relation. That may free
// further digits, and it often takes away most of the work of a saturation.
internal sealed partial class Forest
{
    private readonly Dictionary<long, Relation> unions = [];

    // A digit that the confines test is not free, since its steps might leave them.
    private (StepSystem Steps, Selection Free) Freed(StepSystem steps, int within)
    {
        bool[] bound = new bool[widths.Length], free = new bool[widths.Length];
        if (FreeLevels(steps.Relations, bound, new bool[widths.Length]))
        {
            foreach (int node in NodesOf(within))
                bound[pool[node]] = true;
        }
        Relation[] rest = steps.Relations;
        while (FreeLevels(rest, bound, free))
        {
            Dictionary<int, Relation> known = [];
            rest = Array.ConvertAll(rest, relation => Without(relation, free, known));
        }
        if (steps.Reduced is not { } last || !free.AsSpan().SequenceEqual(last.Free.Levels))
        {
            steps.Reduced = (rest == steps.Relations ? steps : Combine(rest),
                new(NewTags(1), free, Array.LastIndexOf(free, true)));
        }

        return steps.Reduced.Value;
    }

    // Flags the levels that have become free, and says whether there were any.
    private bool FreeLevels(Relation[] steps, bool[] bound, bool[] free)
    {
        var successors = new ulong[]?[widths.Length];
        foreach (Relation relation in steps)
        {
            foreach (Arc arc in relation.Arcs)
            {
                if (arc.Below == Relation.Identity && !bound[relation.Level])
                    (successors[relation.Level] ??= new ulong[widths[relation.Level]])[arc.From] |= 1UL << arc.To;
            }
        }
        bool found = false;
        for (int level = 0; level < successors.Length; level += 2)
        {
            if (successors[level] is { } rows && IsStronglyConnected(rows))
                found = free[level] = true;
        }
        return found;
    }

    private static bool IsStronglyConnected(ulong[] rows)
    {
        for (int via = 0; via < rows.Length; via++)
        {
            for (int from = 0; from < rows.Length; from++)
                rows[from] |= (rows[from] >> via & 1) != 0 ? rows[via] : 0;
        }
        return !rows.AsSpan().ContainsAnyExcept(ulong.MaxValue >> (64 - rows.Length));
    }

    private Relation Without(Relation relation, bool[] free, Dictionary<int, Relation> known)
    {
        if (relation.Level == Bottom)
            return relation;
        if (known.TryGetValue(relation.Id, out Relation? result))
            return result;
        Step();
        Arc[] arcs = [.. relation.Arcs];
        bool isSame = true;
        result = Relation.None;
        foreach (ref Arc arc in arcs.AsSpan())
        {
            Relation below = Without(arc.Below, free, known);
            isSame &= below == arc.Below;
            arc = arc with { Below = below };
            result = free[relation.Level] ? Union(result, below) : result;
        }
        return known[relation.Id] = free[relation.Level] ? result : isSame ? relation : Reduced(relation.Level, arcs);
    }

    private Relation Union(Relation left, Relation right)
    {
        if (left == right || left == Relation.None || right == Relation.None)
            return left == Relation.None ? right : left;
        long key = (long)Math.Min(left.Id, right.Id) << 32 | (uint)Math.Max(left.Id, right.Id);
        if (unions.TryGetValue(key, out Relation? known))
            return known;
        Step();
        int level = Math.Min(left.Level, right.Level), i = 0, j = 0;
        Arc[] lefts = ArcsAt(left, level), rights = ArcsAt(right, level);
        List<Arc> arcs = [];
        static int Place(Arc[] arcs, int at) => at < arcs.Length ? arcs[at].From * MostBranches + arcs[at].To : int.MaxValue;
        while (i < lefts.Length || j < rights.Length)
        {
            int order = Place(lefts, i).CompareTo(Place(rights, j));
            arcs.Add(order < 0 ? lefts[i++] : order > 0 ? rights[j++]
                : lefts[i] with { Below = Union(lefts[i++].Below, rights[j++].Below) });
        }
        return unions[key] = Reduced(level, [.. arcs]);
    }

    private Arc[] ArcsAt(Relation relation, int level)
    {
        if (relation.Level == level)
            return relation.Arcs;
        var arcs = new Arc[widths[level]];
        for (int digit = 0; digit < arcs.Length; digit++)
            arcs[digit] = new(digit, digit, relation);
        return arcs;
    }
}
