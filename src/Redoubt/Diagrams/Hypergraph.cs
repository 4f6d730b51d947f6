namespace Redoubt.Diagrams;

/// <summary>Items and the distinct groups that relate them. A group weighs more the more often it was given.</summary>
internal sealed class Hypergraph
{
    public Hypergraph(int count, IReadOnlyList<int[]> groups)
    {
        Dictionary<int[], int> numbers = new(new GroupComparer());
        List<int[]> distinct = [];
        List<int> repeats = [];
        int[] degrees = new int[count];
        foreach (int[] given in groups)
        {
            int[] group = [.. given];
            Array.Sort(group);
            int length = 0;
            foreach (int item in group)
            {
                if (length == 0 || group[length - 1] != item)
                    group[length++] = item;
            }
            if (length < 2)
                continue;
            group = group[..length];
            if (!numbers.TryAdd(group, distinct.Count))
            {
                repeats[numbers[group]]++;
                continue;
            }
            distinct.Add(group);
            repeats.Add(1);
            foreach (int item in group)
                degrees[item]++;
        }
        Groups = [.. distinct];
        Weights = new int[Groups.Length];
        GroupsOf = Array.ConvertAll(degrees, degree => new int[degree]);
        for (int g = 0; g < Groups.Length; g++)
        {
            Weights[g] = (int)(256 * Math.Sqrt(repeats[g]));
            foreach (int item in Groups[g])
                GroupsOf[item][--degrees[item]] = g;
        }
    }

    public int[][] Groups { get; }

    public int[] Weights { get; }

    public int[][] GroupsOf { get; }

    private sealed class GroupComparer : IEqualityComparer<int[]>
    {
        public bool Equals(int[]? x, int[]? y) => x.AsSpan().SequenceEqual(y);

        public int GetHashCode(int[] obj)
        {
            int hash = 0;
            foreach (int item in obj)
                hash = (hash + item + 1) * -1640531535;
            return hash;
        }
    }
}
