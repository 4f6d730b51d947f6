namespace Redoubt.Diagrams;

// Relations made from relations.
internal sealed partial class Forest
{
    private readonly Dictionary<long, Relation> compositions = [];

    /// <summary>A step of one relation and then a step of another, as one step.</summary>
    public Relation Compose(Relation first, Relation second)
    {
        if (first == Relation.None || second == Relation.None)
            return Relation.None;
        if (first == Relation.Identity || second == Relation.Identity)
            return first == Relation.Identity ? second : first;
        long key = (long)first.Id << 32 | (uint)second.Id;
        if (compositions.TryGetValue(key, out Relation? known))
            return known;
        Step();
        int level = Math.Min(first.Level, second.Level);
        Arc[] seconds = ArcsAt(second, level);
        List<Arc> arcs = [];
        foreach (Arc one in ArcsAt(first, level))
        {
            foreach (Arc other in seconds)
            {
                if (other.From != one.To || Compose(one.Below, other.Below) is var below && below == Relation.None)
                    continue;
                int at = arcs.Count;
                while (at > 0 && arcs[at - 1].From == one.From && arcs[at - 1].To >= other.To)
                    at--;
                if (at < arcs.Count && arcs[at].To == other.To)
                    arcs[at] = arcs[at] with { Below = Union(arcs[at].Below, below) };
                else
                    arcs.Insert(at, new(one.From, other.To, below));
            }
        }
        return compositions[key] = arcs.Count == 0 ? Relation.None : Reduced(level, [.. arcs]);
    }

    /// <summary>What relations can do to some fields, if all other fields may hold anything.</summary>
    public Relation[] Narrow(Relation[] steps, IEnumerable<int> kept)
    {
        bool[] dropped = new bool[widths.Length];
        Array.Fill(dropped, true);
        foreach (int field in kept)
            dropped.AsSpan(firstLevels[field]..firstLevels[field + 1]).Clear();
        Dictionary<int, Relation> known = [];
        return Array.ConvertAll(steps, relation => Without(relation, dropped, known));
    }
}
