namespace Redoubt.Bench.Suites;

/// <summary>
/// Checking synthesised supervisors whose closed loops have about a million states, reading their files included.
/// </summary>
internal static class CheckSuite
{
    public static Suite Suite { get; } = new("check",
    [
        new("line-9-no-attack", "resilient", "check") { SupervisorOf = "line-9-no-attack", States = 781_250 },
        new("line-9-two-sensors", "resilient", "check") { SupervisorOf = "line-9-two-sensors" },
        // This supervisor was made with no attacker in mind.
        new("line-9-two-sensors", "attackable", "check") { SupervisorOf = "line-9-no-attack", States = 781_250 },
        new("tower-200", "resilient", "check") { SupervisorOf = "tower-200" },
    ])
    {
        Columns = [new("Supervisor made for", outcome => $"{outcome.Row.SupervisorOf}", IsNumber: false)],
    };
}
