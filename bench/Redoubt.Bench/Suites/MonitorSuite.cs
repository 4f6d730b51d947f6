namespace Redoubt.Bench.Suites;

/// <summary>Twelve million reports of parts that pass through a line one at a time.</summary>
internal static class MonitorSuite
{
    private const int Machines = 6, Parts = 1_000_000;

    public static Suite Suite { get; } = new("monitor",
    [
        new($"line-{Machines}-two-sensors", "ok", "monitor")
        {
            SupervisorOf = $"line-{Machines}-two-sensors",
            Log = Enumerable.Range(0, Parts * Machines).Select(i => 1 + i % Machines)
                .SelectMany(i => (string[])[$"start{i}", $"finish{i}"]),
            Target = new(Seconds: 6),
        },
    ]);
}
