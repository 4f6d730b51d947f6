using System.Numerics;

namespace Redoubt.Diagrams;

// From the values of fields to diagrams, and back.
internal sealed partial class Forest
{
    /// <summary>Where a field holds an index.</summary>
    public int Is(int field, int index) => Done(Point(field, index, 0, Full));

    /// <summary>The steps after which a field holds an index.</summary>
    public int Becomes(int field, int index) => Done(Point(field, index, 1, Full));

    /// <summary>Where a field holds an index that passes a test.</summary>
    public int Where(int field, Func<int, bool> test) => Done(Table(field, firstLevels[field], 0, 0, test));

    /// <summary>The steps after which a field holds an index that passes a test.</summary>
    public int BecomesWhere(int field, Func<int, bool> test) => Done(Table(field, firstLevels[field], 0, 1, test));

    /// <summary>Where a field holds an index below its size. Only for one with over 64 values is that not everywhere.</summary>
    public int Valid(int field) => Where(field, _ => true);

    /// <summary>The steps that leave a field as it is.</summary>
    public int Stays(int field) => Takes(field, field);

    /// <summary>The steps after which a field holds what another, of the same size, held before.</summary>
    public int Takes(int field, int source) => Alike(field, 1, source);

    /// <summary>Where two fields of the same size hold the same index.</summary>
    public int Same(int field, int other) => field == other ? Full : Alike(field, 0, other);

    /// <summary>The set with just this member, given as an index for each field. A field with -1 holds any.</summary>
    public int Only(ReadOnlySpan<int> member)
    {
        int set = Full;
        for (int field = member.Length - 1; field >= 0; field--)
            set = member[field] < 0 ? set : Point(field, member[field], 0, set);
        return Done(set);
    }

    public bool Contains(int set, ReadOnlySpan<int> member)
    {
        while (set > Full)
            set = pool[set + 1 + Digit(pool[set], member[fieldAt[pool[set]]])];
        return set == Full;
    }

    /// <summary>The least member of a set that is not empty, as an index for each field.</summary>
    public int[] Pick(int set)
    {
        ArgumentOutOfRangeException.ThrowIfEqual(set, Empty);
        int[] member = new int[FieldCount];
        while (set > Full)
        {
            int level = pool[set], digit = pool.AsSpan(set + 1, widths[level]).IndexOfAnyExcept(Empty);
            member[fieldAt[level]] += digit * weights[level];
            set = pool[set + 1 + digit];
        }
        return member;
    }

    /// <summary>
    /// The number of members of a set that tests only these fields, and holds only <see cref="Valid"/> indices.
    /// </summary>
    public BigInteger Count(int set, IEnumerable<int> fields)
    {
        BigInteger all = BigInteger.One;
        foreach (int field in fields)
        {
            for (int level = firstLevels[field]; level < firstLevels[field + 1]; level += 2)
                all *= widths[level];
        }
        return Count(set, new Dictionary<int, BigInteger> { [Empty] = BigInteger.Zero, [Full] = all });
    }

    /// <summary>The fields that a diagram tests, ascending.</summary>
    public int[] Support(int set)
    {
        bool[] tested = new bool[FieldCount];
        foreach (int node in NodesOf(set))
            tested[fieldAt[pool[node]]] = true;
        List<int> fields = [];
        for (int field = 0; field < tested.Length; field++)
        {
            if (tested[field])
                fields.Add(field);
        }
        return [.. fields];
    }

    /// <summary>The number of nodes of a diagram.</summary>
    public int Size(int set) => NodesOf(set).Count;

    /// <summary>The first field that a diagram tests; <see cref="FieldCount"/> if none.</summary>
    public int TopField(int set) => set <= Full ? FieldCount : fieldAt[pool[set]];

    /// <summary>What is left of a set where its <see cref="TopField"/> holds an index. It lives as long as the set.</summary>
    public int Branch(int set, int index)
    {
        for (int field = TopField(set); set > Full && fieldAt[pool[set]] == field;)
            set = pool[set + 1 + Digit(pool[set], index)];
        return set;
    }

    private int Digit(int level, int index) => index / weights[level] % widths[level];

    private int Point(int field, int index, int offset, int below)
    {
        if ((uint)index >= (uint)sizes[field])
            return Empty;
        for (int level = firstLevels[field + 1] - 2; level >= firstLevels[field]; level -= 2)
            below = OneBranch(level + offset, Digit(level, index), below);
        return below;
    }

    private int OneBranch(int level, int digit, int below)
    {
        stack.AsSpan(top, widths[level]).Clear();
        stack[top + digit] = below;
        return Node(level, top);
    }

    private int Table(int field, int level, int start, int offset, Func<int, bool> test)
    {
        if (start >= sizes[field])
            return Empty;
        if (level == firstLevels[field + 1])
            return test(start) ? Full : Empty;
        int frame = top;
        top += widths[level];
        for (int i = 0; i < widths[level]; i++)
            stack[frame + i] = Table(field, level + 2, start + i * weights[level], offset, test);
        return Node(level + offset, frame);
    }

    private int Alike(int field, int offset, int other)
    {
        int result = Full;
        for (int digit = firstLevels[field + 1] - firstLevels[field] - 2; digit >= 0; digit -= 2)
        {
            int level = firstLevels[field] + digit, equal = Empty;
            for (int i = 0; i < widths[level]; i++)
            {
                equal = Union(equal, Intersection(OneBranch(level + offset, i, Full),
                    OneBranch(firstLevels[other] + digit, i, Full)));
            }

            result = Intersection(result, equal);
        }
        return Done(result);
    }

    // A node's count ranges over all of the fields, those above it included, so skipped levels need no correction.
    private BigInteger Count(int node, Dictionary<int, BigInteger> counts)
    {
        if (counts.TryGetValue(node, out BigInteger sum))
            return sum;
        Step();
        int width = widths[pool[node]];
        for (int i = 1; i <= width; i++)
            sum += Count(pool[node + i], counts);
        return counts[node] = sum / width;
    }

    private List<int> NodesOf(int set)
    {
        List<int> nodes = set > Full ? [set] : [];
        HashSet<int> seen = [];
        for (int at = 0; at < nodes.Count; at++)
        {
            Step();
            foreach (int child in pool.AsSpan(nodes[at] + 1, widths[pool[nodes[at]]]))
            {
                if (child > Full && seen.Add(child))
                    nodes.Add(child);
            }
        }
        return nodes;
    }
}
