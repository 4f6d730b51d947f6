using static Redoubt.Bench.Running.Peer;

namespace Redoubt.Bench.Suites;

/// <summary>The problems that have a target, certificate included.</summary>
internal static class TargetSuite
{
    public static Suite Suite { get; } = new("targets",
    [
        new("line-8-no-attack")
        {
            States = 156_250, Transitions = 850_000, Peers = [UltraDes, Faudes], Target = new(Peer: UltraDes, Speedup: 4),
        },
        new("line-9-no-attack")
        {
            States = 781_250, Transitions = 4_750_000, Peers = [UltraDes, Faudes], Target = new(Peer: UltraDes, Speedup: 8),
        },
        new("line-10-no-attack") { States = 3_906_250, Peers = [UltraDes],
            Target = new(Peer: UltraDes, Speedup: 15, LessMemory: true) },
        new("line-11-no-attack") { States = 19_531_250, Target = new(Seconds: 40, Gigabytes: 6) },
        new("robots-8-insert") { Peers = [DesOps], Target = new(Peer: DesOps, Speedup: 50) },
        new("robots-10-insert") { Peers = [DesOps], Target = new(Peer: DesOps, Speedup: 300) },
        new("robots-30-insert") { Target = new(Seconds: 10) },
        new("robots-16-insert-swap", "none") { Target = new(Seconds: 1) },
        new("robots-8-swap") { Target = new(Seconds: 2) },
        new("robots-12-swap") { Target = new(Seconds: 30, Gigabytes: 4) },
        new("robots-30-swap", Command: "synth --any") { Target = new(Seconds: 2) },
        new("line-8-two-sensors") { Target = new(Seconds: 10) },
        new("line-6-all-sensors") { Target = new(Seconds: 10) },
        new("line-7-bursts") { Target = new(Seconds: 10) },
        new("line-9-hidden-starts") { Target = new(Seconds: 10) },
        new("tank-500") { Target = new(Seconds: 1) },
    ]);
}
