using Redoubt.Bench.Running;

namespace Redoubt.Bench.Suites;

/// <summary>
/// Each family twice, the second time with a result about ten times as large. If cost grows no faster than the result,
/// the figures per state do not rise. A state is one of the closed loop, or a position where the answer is "none".
/// The line grows fivefold with each machine, so it appears three times.
/// </summary>
internal static class ScalingSuite
{
    public static Suite Suite { get; } = new("scaling",
    [
        new("line-8-no-attack"), new("line-9-no-attack"), new("line-10-no-attack"),
        new("line-7-two-sensors"), new("line-8-two-sensors"), new("line-9-two-sensors"),
        new("robots-16-insert"), new("robots-30-insert"),
        new("robots-6-swap"), new("robots-9-swap"),
        new("tank-500"), new("tank-5000"),
        new("philosophers-11"), new("philosophers-14"),
        new("philosophers-20-three-seats"), new("philosophers-42-three-seats"),
        new("tower-30"), new("tower-95"),
        new("valves-12"), new("valves-15"),
        new("breakers-8-insert", "none"), new("breakers-10-insert", "none"),
        new("yard-10"), new("yard-28"),
        new("sorter-500"), new("sorter-5000"),
    ])
    {
        Columns =
        [
            new("Time per state", outcome => PerState(outcome, outcome.Redoubt.Seconds * 1e6, "µs")),
            new("Memory per state", outcome => PerState(outcome, outcome.Redoubt.PeakBytes, "B")),
        ],
    };

    private static string PerState(Outcome outcome, double total, string unit) =>
        ((double?)outcome.Redoubt.Size("closedLoop")?.States ?? (long?)outcome.Redoubt.Answer["positions"])
            is > 0 and double states
            ? $"{total / states:N1} {unit}"
            : "";
}
