namespace Redoubt.Bench.Families;

internal static class Names
{
    /// <summary>The stem followed by each number from 1 to <paramref name="count"/>.</summary>
    public static IEnumerable<string> Numbered(string stem, int count) => Enumerable.Range(1, count).Select(i => $"{stem}{i}");
}
