using Redoubt.Automata;
using Redoubt.Formats;
using Redoubt.Problems;

namespace Redoubt.Tests.Formats;

/// <summary>A temporary folder to write files in and load them from.</summary>
internal sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("redoubt-").FullName;

    public List<string> Notes { get; } = [];

    /// <summary>An automaton as text that does not depend on how its states and events are numbered.</summary>
    public static string Describe(Automaton a)
    {
        static string Sorted(IEnumerable<string> items) => string.Join('|', items.Order(StringComparer.Ordinal));

        var states = Enumerable.Range(0, a.StateCount).Select(s => a.StateName(s) + (a.IsMarked(s) ? "*" : ""));
        var transitions = a.Transitions.Select(t => $"{a.StateName(t.Source)}-{t.Event}>{a.StateName(t.Target)}");
        return $"{a.StateName(a.Initial)}; {Sorted(states)}; {Sorted(a.Alphabet)}; {Sorted(transitions)}";
    }

    public string PathOf(string name) => Path.Combine(Folder, name);

    public string Write(string name, string text)
    {
        File.WriteAllText(PathOf(name), text);
        return PathOf(name);
    }

    public Problem Load(string text, ProblemOverrides? overrides = null, string name = "p.yaml") =>
        ProblemFile.Load(Write(name, text), overrides ?? new(), Notes.Add);

    public void AssertRefused(string name, string text, int? line, string message)
    {
        var error = Assert.Throws<InputException>(() => Load(text, name: name));
        Assert.Contains(message, error.Message, StringComparison.Ordinal);
        Assert.Equal((PathOf(name), line), (error.File, error.Line));
        Assert.StartsWith(line is null ? $"{error.File}: " : $"{error.File}:{line}: ", error.Message, StringComparison.Ordinal);
    }

    public void AssertNoted(string text) => Assert.Contains(Notes, note => note.Contains(text, StringComparison.Ordinal));

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
