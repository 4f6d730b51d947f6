namespace Redoubt.Bench.Suites;

/// <summary>The cheapest of 40 sensors to protect, for each of the three aims.</summary>
internal static class ProtectSuite
{
    public static Suite Suite { get; } = new("protect",
    [
        new("cells-5", "found", "protect") { SupervisorOf = "cells-5-no-attack", Target = new(Seconds: 60) },
        new("cells-5", "found", "protect") { Target = new(Seconds: 60) },
        new("cells-5", "found", "protect --any") { Target = new(Seconds: 60) },
        new("line-8-all-sensors", "found", "protect") { SupervisorOf = "line-8-no-attack" },
    ])
    {
        Columns = [new("Supervisor made for", outcome => outcome.Row.SupervisorOf ?? "-", IsNumber: false)],
    };
}
