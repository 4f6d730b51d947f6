namespace Redoubt.Diagrams;

// Making relations, and taking single steps.
internal sealed partial class Forest
{
    private const int ImageTag = -1;

    private readonly HashSet<Relation> relations = new(new Relation.Comparer());

    /// <summary>The relation that a diagram of steps stands for.</summary>
    /// <param name="steps">Tests the values of any fields before a step, and those of the changed fields after it.</param>
    /// <param name="changed">
    /// The fields that the diagram governs; one that it leaves open takes any value. All others stay.
    /// </param>
    public Relation Relate(int steps, IEnumerable<int> changed)
    {
        List<int> levels = [];
        foreach (int field in changed)
        {
            for (int level = firstLevels[field]; level < firstLevels[field + 1]; level += 2)
                levels.Add(level);
        }
        levels.Add(Bottom);
        levels.Sort();
        return Relate(steps, levels, 0, []);
    }

    /// <summary>The same steps, backwards.</summary>
    public Relation Invert(Relation relation)
    {
        if (relation.Level == Bottom)
            return relation;
        if (relation.Inverse is { } known)
            return known;
        Step();
        var arcs = new Arc[relation.Arcs.Length];
        for (int i = 0; i < arcs.Length; i++)
        {
            var arc = new Arc(relation.Arcs[i].To, relation.Arcs[i].From, Invert(relation.Arcs[i].Below));
            int at = i;
            for (; at > 0 && arcs[at - 1].From > arc.From; at--)
                arcs[at] = arcs[at - 1];
            arcs[at] = arc;
        }
        Relation inverse = Intern(relation.Level, arcs);
        inverse.Inverse = relation;
        return relation.Inverse = inverse;
    }

    /// <summary>The members of <paramref name="within"/> that one step leads to from a set.</summary>
    public int Image(int set, Relation relation, int within = Full) =>
        relation == Relation.None ? Empty : Done(After(set, relation, within));

    /// <summary>The members of <paramref name="within"/> from which one step leads into a set.</summary>
    public int Preimage(int set, Relation relation, int within = Full) => Image(set, Invert(relation), within);

    /// <summary>
    /// The members of <paramref name="within"/> that one step of any of the relations leads to from a set. Steps that change
    /// nothing may be left out.
    /// </summary>
    public int Image(int set, StepSystem steps, int within = Full) => Done(AfterAny(0, set, steps, within));

    // The firings of a saturation are remembered under the same tags, but never with the empty relation.
    private int AfterAny(int level, int set, StepSystem steps, int within)
    {
        if (set == Empty || within == Empty || steps.NextBusy[level] == Bottom)
            return Empty;
        level = Math.Min(steps.NextBusy[level], Math.Min(pool[set], pool[within]));
        if (Recall(steps.Tag + level, set, within, Relation.None.Id) is >= 0 and int known)
            return known;
        Step();
        int width = widths[level], frame = top;
        top += width;
        for (int i = 0; i < width; i++)
            stack[frame + i] = AfterAny(level + 2, Child(set, level, i), steps, Child(within, level, i));
        foreach (Arc[] row in steps.Arcs[level] ?? [])
        {
            foreach (Arc arc in row)
            {
                stack[frame + arc.To] =
                    Union(stack[frame + arc.To], After(Child(set, level, arc.From), arc.Below, Child(within, level, arc.To)));
            }
        }
        return Store(steps.Tag + level, set, within, Relation.None.Id, Node(level, frame));
    }

    private Relation Relate(int steps, List<int> changed, int next, Dictionary<long, Relation> known)
    {
        if (steps == Empty)
            return Relation.None;
        int level = Math.Min(steps == Full ? Bottom : pool[steps] & ~1, changed[next]);
        if (level == Bottom)
            return Relation.Identity;
        long key = (long)steps * changed.Count + next;
        if (known.TryGetValue(key, out Relation? relation))
            return relation;
        Step();
        bool changes = level == changed[next];
        while (changed[next] == level)
            next++;
        List<Arc> arcs = [];
        for (int from = 0; from < widths[level]; from++)
        {
            int row = Child(steps, level, from);
            if (!changes && pool[row] == level + 1)
                throw new ArgumentException("The steps test the next value of a field that they do not change.", nameof(changed));
            for (int to = changes ? 0 : from; row != Empty && to <= (changes ? widths[level] - 1 : from); to++)
            {
                if (Child(row, level + 1, to) is not Empty and int below)
                    arcs.Add(new Arc(from, to, Relate(below, changed, next, known)));
            }
        }
        return known[key] = Reduced(level, [.. arcs]);
    }

    private Relation Reduced(int level, Arc[] arcs)
    {
        bool skips = arcs.Length == widths[level];
        foreach (Arc arc in arcs)
            skips &= arc.From == arc.To && arc.Below == arcs[0].Below;
        return skips ? arcs[0].Below : Intern(level, arcs);
    }

    private Relation Intern(int level, Arc[] arcs)
    {
        var relation = new Relation(relations.Count + 2, level, arcs);
        if (relations.TryGetValue(relation, out Relation? known))
            return known;
        relations.Add(relation);
        return relation;
    }

    private int After(int set, Relation relation, int within)
    {
        if (set == Empty || within == Empty)
            return Empty;
        if (relation.Level == Bottom)
            return Intersection(set, within);
        if (Recall(ImageTag, set, within, relation.Id) is >= 0 and int known)
            return known;
        Step();
        int level = Math.Min(relation.Level, Math.Min(pool[set], pool[within])), width = widths[level], frame = top;
        top += width;
        if (relation.Level == level)
        {
            stack.AsSpan(frame, width).Clear();
            foreach (Arc arc in relation.Arcs)
            {
                int reached = After(Child(set, level, arc.From), arc.Below, Child(within, level, arc.To));
                stack[frame + arc.To] = Union(stack[frame + arc.To], reached);
            }
        }
        else
        {
            for (int i = 0; i < width; i++)
                stack[frame + i] = After(Child(set, level, i), relation, Child(within, level, i));
        }
        return Store(ImageTag, set, within, relation.Id, Node(level, frame));
    }
}
