using Redoubt.Automata;
using Redoubt.Bench.Running;
using Redoubt.Formats;
using Redoubt.Problems;

namespace Redoubt.Bench.Suites;

/// <summary>
/// The printed construction beside the engine, until it is refused. A sequence of N commands must be given in order, each
/// acknowledged, and one more command jams the machine. The time of <c>paper</c> includes its own run of the engine.
/// </summary>
internal static class PaperSuite
{
    private const int FirstRefused = 6;

    public static Suite Suite { get; } = new("paper",
    [
        .. from size in Enumerable.Range(1, FirstRefused)
           from command in (string[])["paper", "synth"]
           select new Row($"sequence-{size}", command == "paper" && size == FirstRefused ? "exit 2" : "found", command)
           {
               Input = folder => Save(size, folder),
           },
    ])
    {
        Columns = [Stage("G_ζ", "g-zeta"), Stage("P(H)", "p-h")],
    };

    private static Column Stage(string heading, string key) => new(heading, outcome =>
        outcome.Redoubt.Answer["sizes"]?[key] is { } size ? $"{(long)size["states"]!:N0} / {(long)size["transitions"]!:N0}" : "");

    private static string Save(int size, string folder)
    {
        AutomatonBuilder plant = new AutomatonBuilder("sequence").Initial("ready0").Mark($"ready{size}");
        for (int i = 0; i < size; i++)
        {
            plant.Transition($"ready{i}", $"go{i}", $"busy{i}").Transition($"busy{i}", "done", $"ready{i + 1}")
                .Transition($"ready{i}", "jam", "jammed");
        }
        string path = Path.Combine(folder, $"sequence-{size}.json");
        ProblemFile.Save(
            new Problem { Plant = [plant.Build()], Uncontrollable = ["done"], Damage = [Damage.InStates("sequence", "jammed")] },
            path);
        return path;
    }
}
