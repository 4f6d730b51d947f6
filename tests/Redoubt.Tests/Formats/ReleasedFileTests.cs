using Redoubt.Formats;
using Redoubt.Tests.Cli;
using Redoubt.Tests.Support;

namespace Redoubt.Tests.Formats;

/// <summary>Files of released format versions must open whole, and mean what they meant.</summary>
public sealed class ReleasedFileTests
{
    [Theory]
    [InlineData("json")]
    [InlineData("yaml")]
    public void VersionOneOpensWhole(string syntax)
    {
        using var folder = new ScratchFolder();
        string problem = Released($"problem.{syntax}");
        ProblemFile.Save(ProblemFile.Load(problem), folder.PathOf("again.json"));
        Assert.Equal(File.ReadAllText(Released("problem.json")), File.ReadAllText(folder.PathOf("again.json")));
        Assert.Equal(
            "attackable", CliRun.Of("check", problem, "--attacker", Released($"attacker.{syntax}"), "--json")["verdict"]);
        var check = CliRun.Of("check", problem, "--supervisor", Released($"supervisor.{syntax}"),
            "--protected", "finish", "--json");
        Assert.Equal(("resilient", 4), (check["verdict"], check.Json.GetProperty("closedLoop").GetProperty("states").GetInt32()));
    }

    [Fact]
    public void ANetworkOfVersionOneGivesTheSameRoute() =>
        Assert.Equal(
            757, CliRun.Of("route", Released("network.yaml"), "--from", "0", "--to", "8", "--trap", "9",
                "--json").Json.GetProperty("metres").GetDouble(), 0.5);

    private static string Released(string name) => Path.Combine(Folders.Root, "tests", "released", "1", name);
}
