namespace Redoubt.Diagrams;

/// <summary>One way through a level: the digit before and after, and the relation on the levels below.</summary>
internal readonly record struct Arc(int From, int To, Relation Below);

/// <summary>
/// Steps between the members of sets, as a diagram of its own that skips every level which the steps neither test nor change.
/// It belongs to one <see cref="Forest"/>, which keeps one object for each relation and never collects it.
/// </summary>
internal sealed class Relation(int id, int level, Arc[] arcs)
{
    /// <summary>Nothing changes.</summary>
    public static Relation Identity { get; } = new(0, int.MaxValue >> 1, []);

    /// <summary>There is no step.</summary>
    public static Relation None { get; } = new(1, int.MaxValue >> 1, []);

    public int Id { get; } = id;

    public int Level { get; } = level;

    /// <summary>By ascending digits.</summary>
    public Arc[] Arcs { get; } = arcs;

    public Relation? Inverse { get; set; }

    internal sealed class Comparer : IEqualityComparer<Relation>
    {
        public bool Equals(Relation? x, Relation? y)
        {
            if (x!.Level != y!.Level || x.Arcs.Length != y.Arcs.Length)
                return false;
            for (int i = 0; i < x.Arcs.Length; i++)
            {
                if (x.Arcs[i].From != y.Arcs[i].From || x.Arcs[i].To != y.Arcs[i].To || x.Arcs[i].Below != y.Arcs[i].Below)
                    return false;
            }
            return true;
        }

        public int GetHashCode(Relation obj)
        {
            int hash = obj.Level;
            foreach (Arc arc in obj.Arcs)
                hash = (hash * 1021 + arc.From * 32 + arc.To) * -1640531535 + arc.Below.Id;
            return hash;
        }
    }
}

/// <summary>Relations that <see cref="Forest.Reach"/> takes in any order. Keep it, so that results are remembered.</summary>
/// <param name="Tag">The first of its tags, of which it has one for each level.</param>
/// <param name="Arcs">For each level and digit, the arcs of the relations that start at that level.</param>
/// <param name="NextBusy">For each level, the first at or below it where a relation starts.</param>
/// <param name="Relations">The relations.</param>
internal sealed record StepSystem(int Tag, Arc[][]?[] Arcs, int[] NextBusy, Relation[] Relations)
{
    /// <summary>What the last saturation made of it by taking out the free digits.</summary>
    public (StepSystem Steps, Selection Free)? Reduced { get; set; }
}
