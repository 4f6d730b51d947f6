using System.Text;
using System.Text.RegularExpressions;
using Redoubt.Tests.Cli;
using Redoubt.Tests.Support;

namespace Redoubt.Tests;

public sealed partial class TutorialTests
{
    /// <summary>Runs each command of the page in order, in one folder. A line "..." in its output stands for any lines.</summary>
    [Fact]
    public void EveryCommandPrintsWhatThePageShows()
    {
        using var folder = new ScratchFolder();
        MatchCollection steps = Step()
            .Matches(File.ReadAllText(Path.Combine(Folders.Root, "docs", "tutorial.md")).ReplaceLineEndings("\n"));
        Assert.True(steps.Count >= 8);
        foreach (Match step in steps)
        {
            CliRun run = CliRun.With(
                session => session with { InputBytes = new MemoryStream(Encoding.UTF8.GetBytes(step.Groups["input"].Value)) },
                [.. step.Groups["command"].Value.Split(' ').Select(
                    word => Path.HasExtension(word) ? folder.PathOf(word) : word)]);
            string shown = string.Join("(?s:.*)", step.Groups["output"].Value.Split("...\n").Select(Regex.Escape));
            Assert.Matches($@"\A{shown}\z", (run.Error + run.Output).ReplaceLineEndings("\n").Replace(
                folder.PathOf("x")[..^1], "", StringComparison.Ordinal));
        }
    }

    [GeneratedRegex(@"^\$ (?:echo (?<input>.*) \| )?redoubt (?<command>.*)\n(?<output>(?:(?!\$ |```).*\n)*)",
        RegexOptions.Multiline)]
    private static partial Regex Step();
}
