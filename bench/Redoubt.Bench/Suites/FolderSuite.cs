using Redoubt.Bench.Running;

namespace Redoubt.Bench.Suites;

/// <summary>
/// Synthesis with no attacker on every model under a folder, to count how many are decided within a time limit.
/// </summary>
internal static class FolderSuite
{
    public const int DefaultSeconds = 10;

    private static readonly string[] Extensions = [".xml", ".wmod", ".cif", ".fsm", ".gen", ".ads", ".json", ".yaml", ".yml"];

    /// <summary>The models whose paths contain every filter; null if there is no such folder.</summary>
    /// <exception cref="BenchException">No model is left.</exception>
    public static Suite? Read(string folder, IReadOnlyList<string> filters)
    {
        if (!Directory.Exists(folder))
            return null;
        IEnumerable<Row> rows = Directory.EnumerateFiles(folder, "*", new EnumerationOptions { RecurseSubdirectories = true })
            .Where(path => Extensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase))
            .Order(StringComparer.Ordinal)
            .Select(path => new Row(Path.GetRelativePath(folder, path), Verdict: null, "synth --compromised none")
            {
                Input = _ => Path.GetFullPath(path),
                MayStayOpen = true,
            });
        return new("folder", Row.Filter(rows, filters, folder)) { Basics = Column.Large };
    }
}
