using System.Text.Json;
using Redoubt.Formats.Dot;
using Redoubt.Tests.Cli;
using Redoubt.Tests.Support;

namespace Redoubt.Tests.Paper;

public sealed class PaperCommandTests : IDisposable
{
    private static readonly string Example2 = Folders.Example("example-2");
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void EveryStageIsWrittenAndTheSupervisorPassesTheCheck()
    {
        var run = CliRun.Of("paper", Example2, "--out", folder.PathOf("out"), "--json");
        Assert.Equal((0, "found", "True", "found", "True"),
            (run.Exit, run["verdict"], run["certified"], run["engine"], run["psiReachesDamage"]));
        JsonProperty[] sizes = [.. run.Json.GetProperty("sizes").EnumerateObject()];
        Assert.Equal(14, sizes.Length);
        foreach (JsonProperty size in sizes)
        {
            int transitions = size.Value.GetProperty("transitions").GetInt32();
            JsonElement stage = JsonElement.Parse(File.ReadAllText(folder.PathOf($"out/{size.Name}.stage.json")));
            Assert.Equal(transitions, stage.GetProperty("transitions").GetArrayLength());
            Assert.Equal(
                transitions + 1, File.ReadLines(folder.PathOf($"out/{size.Name}.dot")).Count(line => line.Contains(" -> ")));
        }
        Assert.Equal(0, CliRun.Of("check", Example2, "--supervisor", folder.PathOf("out/supervisor.json")).Exit);
        Assert.Contains("would replace",
            CliRun.Of("paper", Example2, "--supervisor", folder.PathOf("out/supervisor.json"), "--out",
                folder.PathOf("out")).Error);
    }

    [Fact]
    public void ARejectedSupervisorIsOnlyAStage()
    {
        var run = CliRun.Of("paper", KnownCases.File("traps/deletion-repeats-a-pattern"), "--out", folder.PathOf("out"));
        Assert.Equal(1, run.Exit);
        Assert.StartsWith("Rejected:", run.Output);
        Assert.False(File.Exists(folder.PathOf("out/supervisor.json")));
        Assert.Contains("REJECTED", File.ReadAllText(folder.PathOf("out/v-rejected.dot")));
    }

    [Theory]
    [InlineData("--model", "insert-delete")]
    [InlineData("--protected", "a")]
    [InlineData("--actuators", "a")]
    [InlineData("--damage", "deviation")]
    [InlineData("--bound", "unbounded")]
    [InlineData("--bound", "4")]
    public void OtherSettingsAreRefused(string option, string value)
    {
        var run = CliRun.Of("paper", Example2, option, value, "--out", folder.PathOf("out"));
        Assert.Equal((2, false), (run.Exit, Directory.Exists(folder.PathOf("out"))));
        Assert.Contains("redoubt synth", run.Error);
    }

    [Fact]
    public void ALimitGivesUnknown()
    {
        var run = CliRun.Of("paper", Example2, "--time-limit", "0", "--json");
        Assert.Equal((3, "unknown", "time"), (run.Exit, run["verdict"], run["limit"]));
    }

    [Theory]
    [InlineData("a\"];x", "\"a\\\"];x\"")]
    [InlineData(@"\N\", @"""\\N\\""")]
    [InlineData("&lt;\n", @"""&amp;lt;\\u000A""")]
    public void NamesStayTextInDot(string name, string quoted) => Assert.Equal(quoted, DotWriter.Quote(name));
}
