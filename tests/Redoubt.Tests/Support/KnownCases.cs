using System.Text.Json;
using Redoubt.Formats;
using Redoubt.Problems;

namespace Redoubt.Tests.Support;

/// <summary>The problems in tests/cases, with the answers of an exhaustive reference solver.</summary>
internal static class KnownCases
{
    private static readonly string Folder = Path.Combine(Folders.Root, "tests", "cases");

    /// <summary>The file of a named case, such as "paper/example-2".</summary>
    public static string File(string name) => Path.Combine(Folder, name + ".json");

    public static Problem Load(string name) => ProblemFile.Load(File(name));

    /// <summary>The named cases that have an answer for a command, each with that answer.</summary>
    public static TheoryData<string, string> Named(string command) => Answers(Folder, command, "");

    /// <summary>The same for the models of DESops, which stay in the shared folder.</summary>
    public static TheoryData<string, string> Desops(string command) =>
        Answers(Path.Combine(Folders.Shared, "cases"), command, "desops/");

    /// <summary>The random cases that have an answer for a command.</summary>
    public static IEnumerable<(string Name, Problem Problem, string Answer)> Random(string command)
    {
        using var folder = new ScratchFolder();
        foreach (string line in System.IO.File.ReadLines(Path.Combine(Folder, "random.jsonl")))
        {
            JsonElement entry = JsonElement.Parse(line);
            if (!entry.GetProperty("expect").TryGetProperty(command, out JsonElement answer))
                continue;
            Problem problem = ProblemFile.Load(folder.Write("case.json", entry.GetProperty("problem").GetRawText()));
            yield return (entry.GetProperty("name").ToString(), problem, answer.ToString());
        }
    }

    private static TheoryData<string, string> Answers(string folder, string command, string prefix)
    {
        TheoryData<string, string> answers = [];
        foreach (JsonProperty entry in JsonElement.Parse(
            System.IO.File.ReadAllText(Path.Combine(folder, "expected.json"))).EnumerateObject())
        {
            if (entry.Name.StartsWith(prefix, StringComparison.Ordinal)
                && entry.Value.TryGetProperty(command, out JsonElement answer))
            {
                answers.Add(entry.Name, answer.ToString());
            }
        }
        return answers;
    }
}
