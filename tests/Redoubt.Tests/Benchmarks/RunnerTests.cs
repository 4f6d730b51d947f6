using Redoubt.Bench.Running;
using Redoubt.Bench.Suites;

namespace Redoubt.Tests.Benchmarks;

public sealed class RunnerTests
{
    private const string Found = """{"verdict": "found", "closedLoop": {"states": 50, "transitions": 120}}""";

    [Fact]
    public void TheRealCommandIsMeasuredAndAWrongAnswerFailsTheRun()
    {
        using var runner = new Runner(Runner.BuiltRedoubt, 1, TimeSpan.FromMinutes(5), new Dictionary<Peer, string>());
        Outcome outcome =
            runner.Run(new("line-3-two-sensors", "attackable", "check") { SupervisorOf = "line-3-no-attack", States = 50 });
        Assert.Empty(outcome.Faults());
        Assert.InRange(outcome.Redoubt.PeakBytes, 1 << 20, 1L << 32);

        using var output = new StringWriter();
        Assert.False(Report.Print(output, runner, [new("wrong", [new("tank-3", "none")])]));
        Assert.Contains("expected none, got found", output.ToString(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("50 120", 8, true)]
    [InlineData("50 -", 8, true)]
    [InlineData("50 120", 7, false)]
    [InlineData("51 120", 8, false)]
    public void APeerMustAgreeAndBeSlowerByTheTarget(string printed, double seconds, bool met)
    {
        var row = new Row("any") { Target = new(Peer: Peer.UltraDes, Speedup: 4) };
        Assert.Equal(
            met, new Outcome(row, Runs(Found, 9, 1, 2), new() { [Peer.UltraDes] = Runs(printed, seconds) }).MeetsTarget());
    }

    [Fact]
    public void AWrongSizeIsAFault() => Assert.Single(new Outcome(new("any") { States = 51 }, Runs(Found, 1), []).Faults());

    private static Measurement Runs(string output, params double[] seconds) =>
        new([.. seconds.Select(time => new ChildProcess(0, output, TimeSpan.FromSeconds(time), 0))]);
}
