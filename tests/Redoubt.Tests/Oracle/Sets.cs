namespace Redoubt.Tests.Oracle;

internal static class Sets
{
    /// <summary>Everything that any number of steps leads to, the start included.</summary>
    public static HashSet<T> Closure<T>(IEnumerable<T> start, Func<T, IEnumerable<T>> step)
    {
        HashSet<T> seen = [.. start];
        var open = new Stack<T>(seen);
        while (open.TryPop(out T? item))
        {
            foreach (T next in step(item).Where(seen.Add))
                open.Push(next);
        }
        return seen;
    }

    /// <summary>Those of <paramref name="nodes"/> from which some steps lead to a goal.</summary>
    public static HashSet<T> Reaching<T>(IReadOnlyCollection<T> nodes, Func<T, IEnumerable<T>> step, Func<T, bool> goal)
    {
        var sources = nodes.SelectMany(node => step(node).Select(next => (node, next)))
            .ToLookup(edge => edge.next, edge => edge.node);
        return Closure(nodes.Where(goal), node => sources[node]);
    }
}
