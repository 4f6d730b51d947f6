using System.Text.Json;
using Redoubt.Tests.Support;

namespace Redoubt.Tests.Cli;

public sealed class SimulateCommandTests : IDisposable
{
    private static readonly string Example2 = KnownCases.File("paper/example-2");
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void AForgeryPartsTheBeliefFromTheTruth()
    {
        var run = CliRun.Of("simulate", Example2, "--events", "a=b,d", "--json");
        JsonElement first = run.Json.GetProperty("steps")[0];
        Assert.Equal((1, "1"), (run.Exit, first.GetProperty("plantState").GetString()));
        Assert.Equal(["2", "6"], first.GetProperty("believed").EnumerateArray().Select(state => state.GetString()));
        Assert.StartsWith("Damage after 2 steps", CliRun.Of("simulate", Example2, "--events", "a=b,d").Output);
        Assert.Equal(0, CliRun.Of("simulate", Example2, "--events", "a,v,c").Exit);
        Assert.Equal(1, CliRun.Of("simulate", Example2, "--events", "a,!d", "--actuators", "d").Exit);
        Assert.Equal(1, CliRun.Of("simulate", Example2, "--events", "a=,+b,d", "--model", "insert-delete").Exit);
    }

    [Theory]
    [InlineData("c", "plant automaton 'G' has no transition for it in state '0'")]
    [InlineData("a,d", "supervisor automaton 'S' has no transition for it in state '1'")]
    [InlineData("a,d", "the attacker can force it", "--actuators", "d")]
    [InlineData("a=c,d", "the alarm has disabled")]
    [InlineData("a=c,v", "the alarm halted the plant", "--alarm", "halt")]
    [InlineData("a=b,d,c", "ended in damage")]
    [InlineData("a=b+d", "bound is 1")]
    [InlineData("a=", "'a' is protected", "--protected", "a")]
    [InlineData("a=b", "'b' is protected", "--protected", "b")]
    [InlineData("a=v", "'v' is unobservable")]
    [InlineData("+b", "needs the model insert-delete")]
    [InlineData("a,v=b", "'v' is unobservable", "--model", "insert-delete")]
    [InlineData("a,!d", "not one of the problem's actuators")]
    [InlineData("a=bb", "Did you mean 'b'?")]
    [InlineData("a", "Add --seed", "--forge")]
    [InlineData("a", "not a whole number", "--seed", "x")]
    public void AnImpossibleMoveSaysWhoPreventsIt(string moves, string reason, params string[] options)
    {
        var run = CliRun.Of(["simulate", Example2, "--events", moves, "--json", .. options]);
        Assert.Equal(2, run.Exit);
        Assert.Contains(reason, run.Error);
        Assert.Contains(reason, run["error"]);
    }

    [Fact]
    public void ADialogueSurvivesMistakesAndUndoes()
    {
        static CliRun Type(string text, params string[] options) =>
            CliRun.With(session => session with { Input = new StringReader(text) }, ["simulate", Example2, .. options]);

        const string Typed = "undo\nhelp\nzz\nb\nundo\n\nc\na=b d\nquit\nundo\n";
        var run = Type(Typed);
        Assert.Equal((1, 3), (run.Exit, run.Error.Split("error: ").Length - 1));
        Assert.Contains("Possible now: a, b", run.Output);
        Assert.Contains("DAMAGE", run.Output);
        Assert.Equal(2, Type(Typed, "--json").Json.GetProperty("steps").GetArrayLength());
        Assert.Equal(0, Type("a=b d\nundo").Exit);
    }

    [Fact]
    public void AnExactNameWins()
    {
        string problem = folder.Write("p.yaml", """
            plant: {name: G, initial: 0, transitions: [[0, "a=b", 0], [0, "+c, d", 0], [0, quit, 0], [0, a, 0], [0, b, 0]]}
            supervisor: {name: S, initial: 0, alphabet: []}
            """);
        var run = CliRun.With(
            session => session with { Input = new StringReader("a=b\n+c, d\nquit\na=b=+c, d\n:quit\na") },
            "simulate", problem, "--json");
        JsonElement[] steps = [.. run.Json.GetProperty("steps").EnumerateArray()];
        Assert.Equal(["a=b", "+c, d", "quit", "a=b"], steps.Select(step => step.GetProperty("event").GetString()));
        Assert.Equal("+c, d", steps[^1].GetProperty("reported")[0].GetString());
    }

    [Fact]
    public void ASeedForgesOnlyOnRequest()
    {
        static CliRun[] Runs(params string[] options) =>
            [.. Enumerable.Range(0, 200).Select(seed => CliRun.Of(["simulate", Example2, "--seed", $"{seed}", .. options]))];

        Assert.All(Runs(), run => Assert.DoesNotMatch("forged|deleted|DAMAGE", run.Output));
        Assert.Contains(Runs("--forge"), run => run.Exit == 1);
    }

    // SplitMix64's published outputs for seed 1234567 are, modulo 10: 7, 3, 3, 1, 1.
    [Fact]
    public void ASeedGivesTheSameRunEverywhere()
    {
        string loops = string.Join(", ", Enumerable.Range(0, 10).Select(e => $"[s, {e}, s]"));
        string problem =
            folder.Write("p.yaml", $"plant: {{initial: s, transitions: [{loops}]}}\nsupervisor: {{initial: 0, alphabet: []}}");
        var steps = CliRun.Of("simulate", problem, "--seed", "1234567", "--steps", "5", "--json").Json.GetProperty("steps");
        Assert.Equal("73311", string.Concat(steps.EnumerateArray().Select(step => step.GetProperty("event").GetString())));
    }

    [Fact]
    public void AGivenAttackerAnswersByItself()
    {
        string attacker = folder.Write("a.yaml", "initial: 0\nmoves: [[0, a, [b], 0]]");
        Assert.Equal(1, CliRun.Of("simulate", Example2, "--attacker", attacker, "--events", "a,d").Exit);
        Assert.Contains(
            "beyond its bounds", CliRun.Of("simulate", Example2, "--attacker", attacker, "--events", "a", "--bound", "0").Output);
    }
}
