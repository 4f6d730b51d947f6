namespace Redoubt.Paper;

/// <summary>
/// A list of numbers that compares by value: a sorted set of states, or one state for each automaton of a product.
/// </summary>
internal sealed record StateSet(int[] Items)
{
    private readonly int hash = Items.Aggregate(0, HashCode.Combine);

    public static StateSet Of(IEnumerable<int> states) => new([.. states.Distinct().Order()]);

    public static HashSet<int> Closure(IEnumerable<int> start, Func<int, IEnumerable<int>> next)
    {
        HashSet<int> reached = [.. start];
        for (Queue<int> pending = new(reached); pending.TryDequeue(out int state);)
        {
            foreach (int target in next(state).Where(reached.Add))
                pending.Enqueue(target);
        }
        return reached;
    }

    public bool Equals(StateSet? other) =>
        ReferenceEquals(this, other) || (other is not null && Items.SequenceEqual(other.Items));

    public override int GetHashCode() => hash;
}
