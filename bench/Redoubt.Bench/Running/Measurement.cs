using System.Text.Json;
using System.Text.Json.Nodes;
using Redoubt.Automata;
using Redoubt.Bench.Suites;

namespace Redoubt.Bench.Running;

/// <summary>The runs of one program on one problem.</summary>
internal sealed class Measurement(IReadOnlyList<ChildProcess> runs)
{
    public ChildProcess Last => runs[^1];

    public bool TimedOut => Last.ExitCode is null;

    public bool IsRepeatable => runs.All(run => run.Output == Last.Output);

    /// <summary>The median wall time, or the limit if a run reached it.</summary>
    public double Seconds
    {
        get
        {
            double[] times = [.. runs.Select(run => run.Time.TotalSeconds).Order()];
            return TimedOut ? Last.Time.TotalSeconds : (times[(times.Length - 1) / 2] + times[times.Length / 2]) / 2;
        }
    }

    public long PeakBytes => runs.Max(run => run.PeakBytes);

    /// <summary>The object that <c>redoubt --json</c> printed; empty if it printed none.</summary>
    public JsonObject Answer => field ??= Parse(Last.Output);

    public string Verdict => (string?)Answer["verdict"] ?? (TimedOut ? "out of time" : $"exit {Last.ExitCode}");

    public ExactSize? Size(string member) =>
        Answer[member] is JsonObject size && Expectation.Count(size["states"]) is { } states
        && Expectation.Count(size["transitions"]) is { } transitions
            ? new(states, transitions)
            : null;

    private static JsonObject Parse(string output)
    {
        try
        {
            return JsonNode.Parse(output) as JsonObject ?? [];
        }
        catch (JsonException)
        {
            return [];
        }
    }
}
