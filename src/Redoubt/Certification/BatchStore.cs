using System.Runtime.InteropServices;

namespace Redoubt.Certification;

/// <summary>A real state, and how many reports the attacker may still forge there.</summary>
internal readonly record struct Foothold(int Real, int Left);

/// <summary>Keeps one array for each distinct set of footholds, so that equal sets are equal references.</summary>
internal sealed class BatchStore(Budget budget) : IEqualityComparer<Foothold[]>
{
    private HashSet<Foothold[]>? batches;
    private long[] sorted = [];

    /// <summary>The set of these footholds, each real state once with the most that is left there.</summary>
    public Foothold[] Intern(ReadOnlySpan<Foothold> footholds)
    {
        budget.Grow(ref sorted, footholds.Length);
        for (int i = 0; i < footholds.Length; i++)
            sorted[i] = (long)footholds[i].Real << 32 | (uint)footholds[i].Left;
        Array.Sort(sorted, 0, footholds.Length);
        int count = 0;
        for (int i = 0; i < footholds.Length; i++)
        {
            if (i + 1 == footholds.Length || sorted[i + 1] >> 32 != sorted[i] >> 32)
                sorted[count++] = sorted[i];
        }
        Foothold[] batch = budget.Allocate<Foothold>(count);
        for (int i = 0; i < count; i++)
            batch[i] = new Foothold((int)(sorted[i] >> 32), (int)sorted[i]);
        if ((batches ??= new(this)).TryGetValue(batch, out Foothold[]? known))
            return known;
        batches.Add(batch);
        return batch;
    }

    public bool Equals(Foothold[]? x, Foothold[]? y) => MemoryMarshal.AsBytes(x.AsSpan()).SequenceEqual(MemoryMarshal.AsBytes(y.AsSpan()));

    public int GetHashCode(Foothold[] obj)
    {
        var hash = default(HashCode);
        hash.AddBytes(MemoryMarshal.AsBytes(obj.AsSpan()));
        return hash.ToHashCode();
    }
}
