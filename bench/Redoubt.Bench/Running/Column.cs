using Redoubt.Bench.Suites;

namespace Redoubt.Bench.Running;

/// <summary>A column of the table.</summary>
internal sealed record Column(string Heading, Func<Outcome, string> Cell, bool IsNumber = true)
{
    public static IReadOnlyList<Column> Common { get; } =
    [
        new("Problem", outcome => outcome.Row.Problem, IsNumber: false),
        new("Command", outcome => $"`{outcome.Row.Command}`", IsNumber: false),
        new("Verdict", Verdict, IsNumber: false),
        new("Supervisor", outcome => Size(outcome, "supervisor")),
        new("Closed loop", outcome => Size(outcome, "closedLoop")),
        new("Positions", outcome => $"{(long?)outcome.Redoubt.Answer["positions"]:N0}"),
        new("Time", outcome => Time(outcome.Redoubt)),
        new("Memory", outcome => Bytes(outcome.Redoubt.PeakBytes)),
    ];

    /// <summary>For plants whose supervisors are too large to list.</summary>
    public static IReadOnlyList<Column> Large { get; } =
    [
        .. Common.Take(3),
        new("Engine", outcome => $"{outcome.Redoubt.Answer["engine"]}", IsNumber: false),
        new("Plant states", outcome => Expectation.Count(outcome.Redoubt.Answer["plantStates"]) is { } count
            ? count < 1_000_000_000_000 ? $"{count:N0}" : $"{count:0.00e0}"
            : ""),
        .. Common.TakeLast(2),
    ];

    public static Column Peers { get; } = new(
        "Peers",
        outcome => string.Join("; ", outcome.Peers.Select(peer => Compare(peer.Key, peer.Value, outcome.Redoubt))),
        IsNumber: false);

    public static Column Target { get; } = new(
        "Target",
        outcome => $"{outcome.Row.Target}" + outcome.MeetsTarget() switch { true => ": met", false => ": **missed**", _ => "" },
        IsNumber: false);

    public static string Bytes(double bytes) => bytes < 1 << 30 ? $"{bytes / (1 << 20):F0} MB" : $"{bytes / (1 << 30):F1} GB";

    private static string Time(Measurement measured) => $"{(measured.TimedOut ? "> " : "")}{measured.Seconds:F2} s";

    private static string Size(Outcome outcome, string member) =>
        outcome.Redoubt.Size(member) is var (states, transitions) ? $"{states:N0} / {transitions:N0}" : "";

    private static string Verdict(Outcome outcome) =>
        outcome.Redoubt.Verdict
        + ((string?)outcome.Redoubt.Answer["permissiveness"] is { } claim ? $", {claim}" : "")
        + string.Concat(outcome.Faults().Select(fault => $" **FAILED: {fault}**"));

    private static string Compare(Peer peer, Measurement theirs, Measurement ours)
    {
        if (theirs.Last.ExitCode is not (0 or null))
            return $"{peer.Name} failed with exit {theirs.Last.ExitCode}";
        string ratio = ours.Last.ExitCode is 0 or 1
            ? $" ({(theirs.TimedOut ? "> " : "")}{theirs.Seconds / ours.Seconds:F1} ×)"
            : "";
        return $"{peer.Name} {Time(theirs)}, {Bytes(theirs.PeakBytes)}{ratio}";
    }
}
