using System.Text.Json;
using Redoubt.Tests.Support;

namespace Redoubt.Tests.Cli;

public sealed class CheckCommandTests : IDisposable
{
    private static readonly string Example2 = KnownCases.File("paper/example-2");
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void JsonHoldsTheRiskyPair()
    {
        var run = CliRun.Of("check", Example2, "--json");
        Assert.Equal((1, "attackable", "True"), (run.Exit, run["verdict"], run["nonblocking"]));
        JsonElement[] steps = [.. run.Json.GetProperty("riskyPair").EnumerateArray()];
        Assert.Equal(["a", "d"], steps.Select(step => step.GetProperty("event").GetString()));
        Assert.Equal("b", Assert.Single(steps[0].GetProperty("reported").EnumerateArray()).GetString());
    }

    [Fact]
    public void AnInsertionHasNoEvent()
    {
        var run = CliRun.Of("check", Example2, "--json", "--model", "insert-delete");
        Assert.Contains(run.Json.GetProperty("riskyPair").EnumerateArray(), step =>
            step.GetProperty("event").ValueKind == JsonValueKind.Null);
    }

    [Fact]
    public void TheTableIsAlignedAndMarksTheForgery()
    {
        string[] lines = CliRun.Of("check", Example2).Lines;
        int Column(string text) => lines.Select(line => line.IndexOf(text, StringComparison.Ordinal)).Single(index => index >= 0);
        Assert.StartsWith("Attackable:", lines[0]);
        Assert.Equal(Column("Supervisor was told"), Column("b (forged)"));
        Assert.Equal(Column("It then enabled"), Column("DAMAGE"));
    }

    [Fact]
    public void FlagsOverrideTheFile()
    {
        Assert.Equal(0, CliRun.Of("check", Example2, "--protected", "a").Exit);
        Assert.Equal(0, CliRun.Of("check", KnownCases.File("paper/navigator-shortest"), "--bound", "1").Exit);
        Assert.Equal(0, CliRun.Of("check", KnownCases.File("traps/alarm-too-late"), "--alarm", "halt").Exit);
    }

    [Fact]
    public void AFlawComesWithItsRunAndLeavesTheVerdictAlone()
    {
        string supervisor = folder.Write(
            "s.json", """{"name": "S", "initial": "0", "alphabet": ["a", "b", "d"], "transitions": [["0", "b", "1"]]}""");
        var plain = CliRun.Of("check", Example2, "--supervisor", supervisor);
        Assert.Equal(0, plain.Exit);
        Assert.Contains("It blocks", plain.Output);
        var json = CliRun.Of("check", Example2, "--supervisor", supervisor, "--json");
        Assert.Equal("False", json["nonblocking"]);
        Assert.Equal("blocks", json.Json.GetProperty("flaws")[0].GetProperty("kind").GetString());
    }

    [Fact]
    public void WithoutASupervisorItJudgesTheOptimum()
    {
        var run = CliRun.Of("check", KnownCases.File("paper/example-3"));
        Assert.Equal(0, run.Exit);
        Assert.Contains("attack-free optimum", run.Output);
    }

    [Fact]
    public void ALimitEndsInUnknown()
    {
        var run = CliRun.Of("check", Example2, "--time-limit", "0ms", "--json");
        Assert.Equal((3, "unknown", "time"), (run.Exit, run["verdict"], run["limit"]));
    }

    [Theory]
    [InlineData("check")]
    [InlineData("synth")]
    [InlineData("check", "--json")]
    [InlineData("check", "--protected", "nothing\u001b")]
    public void NamesStayTextOnATerminal(params string[] args)
    {
        string text = File.ReadAllText(Example2).Replace("\"a\"", @"""a\u001b[2J\u202e\n""", StringComparison.Ordinal)
            .Replace("\"b\"", @"""b\u001b[2J\u202e\n""", StringComparison.Ordinal);
        var run = CliRun.Of([.. args, folder.Write("p.json", text)]);
        Assert.Contains(@"\u001B[2J\u202E\n", run.Output + run.Error);
        Assert.DoesNotContain(run.Output + run.Error, c => c is '\u001b' or '\u202e');
    }
}
