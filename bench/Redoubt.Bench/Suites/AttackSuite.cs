namespace Redoubt.Bench.Suites;

/// <summary>Grading attacks on closed loops of 100,000 states and more, reading their supervisors included.</summary>
internal static class AttackSuite
{
    private static readonly Target Seconds = new(Seconds: 10);

    // A grade is stated only where it is known without the solver: a resilient supervisor is certified when it is made.
    public static Suite Suite { get; } = new("attack",
    [
        new("line-8-two-sensors", Verdict: null, "attack") { SupervisorOf = "line-8-no-attack", Target = Seconds },
        new("line-8-all-sensors", Verdict: null, "attack") { SupervisorOf = "line-8-no-attack", Target = Seconds },
        new("line-8-two-sensors", "resilient", "attack") { SupervisorOf = "line-8-two-sensors", Target = Seconds },
        new("robots-20-swap", Verdict: null, "attack") { SupervisorOf = "robots-20-no-attack", Target = Seconds },
        new("tower-100", Verdict: null, "attack") { SupervisorOf = "tower-100-no-attack", Target = Seconds },
    ])
    {
        Columns =
        [
            new("Supervisor made for", outcome => $"{outcome.Row.SupervisorOf}", IsNumber: false),
            new("Attacker",
                outcome => outcome.Redoubt.Size("attacker") is var (states, moves) ? $"{states:N0} / {moves:N0}" : ""),
        ],
    };
}
