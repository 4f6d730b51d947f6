namespace Redoubt.Diagrams;

/// <summary>Chooses the order of fields, on which the size of every diagram depends.</summary>
internal static class Ordering
{
    /// <summary>Items from the root down, so that those of each group lie close together.</summary>
    /// <param name="count">The number of items.</param>
    /// <param name="groups">Items that one step or one condition relates.</param>
    /// <param name="budget">The limits.</param>
    public static int[] Arrange(int count, IReadOnlyList<int[]> groups, Budget budget)
    {
        int[] order = [.. Enumerable.Range(0, count)];
        double[] place = new double[count];
        for (int round = 0; round < 30; round++)
        {
            budget.Check();
            for (int at = 0; at < count; at++)
                place[order[at]] = at;
            double[] sum = [.. place], weight = [.. place.Select(_ => 1.0)];
            foreach (int[] group in groups.Where(group => group.Length > 1))
            {
                double centre = group.Average(item => place[item]);
                foreach (int item in group)
                    (sum[item], weight[item]) = (sum[item] + centre, weight[item] + 1);
            }
            order = [.. order.OrderBy(item => sum[item] / weight[item])];
        }
        return order;
    }
}
