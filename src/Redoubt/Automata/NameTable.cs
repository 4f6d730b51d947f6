namespace Redoubt.Automata;

/// <summary>Numbers names in the order of their first mention.</summary>
internal sealed class NameTable
{
    private readonly List<string> names = [];
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> numbers =
        new Dictionary<string, int>(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();

    public int Count => names.Count;

    public IReadOnlyList<string> Names => names;

    /// <summary>The number of a name, which is added if it is new.</summary>
    public int Number(ReadOnlySpan<char> name)
    {
        if (numbers.TryGetValue(name, out int number))
            return number;
        names.Add(name.ToString());
        numbers.Dictionary.Add(names[^1], names.Count - 1);
        return names.Count - 1;
    }

    /// <summary>The number of a name, or -1.</summary>
    public int Find(ReadOnlySpan<char> name) => numbers.TryGetValue(name, out int number) ? number : -1;
}
