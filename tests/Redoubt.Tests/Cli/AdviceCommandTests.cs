using System.Text.Json;
using Redoubt.Tests.Support;

namespace Redoubt.Tests.Cli;

public sealed class AdviceCommandTests : IDisposable
{
    private static readonly string Tank = Folders.Example("tank");
    private static readonly string Navigator = Folders.Example("navigator");

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void ProtectNamesEventsThatCheckConfirms()
    {
        CliRun run = CliRun.Of("protect", Tank, "--json");
        Assert.Equal((0, "found", "1"), (run.Exit, run["verdict"], run["cost"]));
        Assert.Equal(0, CliRun.Of("check", Tank, "--protected", Words(run.Json.GetProperty("protect"))).Exit);
    }

    [Fact]
    public void ProtectSaysNoneWhenTheOnlyCureIsImpossible()
    {
        string problem = folder.Write("p.yaml", File.ReadAllText(Tank) + "protection: {impossible: [dose]}\n");
        CliRun run = CliRun.Of("protect", problem, "--json");
        Assert.Equal((1, "none"), (run.Exit, run["verdict"]));
    }

    [Theory]
    [InlineData("navigator.yaml", "found", "1", 0)]
    [InlineData("tank.yaml", "none", "", 1)]
    public void MarginGivesTheLargestBound(string example, string verdict, string margin, int exit)
    {
        CliRun run = CliRun.Of("margin", Path.Combine(Folders.Root, "examples", example), "--json");
        Assert.Equal((exit, verdict, margin), (run.Exit, run["verdict"], run["margin"]));
    }

    [Fact]
    public void ThePriceNamesTheRunLostAndItsAttack()
    {
        JsonElement price = CliRun.Of("synth", Navigator, "--json").Json.GetProperty("price");
        Assert.Equal("straight gps1 straight", Words(price.GetProperty("lostRun")));
        Assert.Equal("gps9", price.GetProperty("riskyPair").EnumerateArray().Last().GetProperty("event").GetString());
    }

    [Fact]
    public void TheAttackOfThePriceUsesTheRunLost()
    {
        JsonElement price = CliRun.Of("synth", Folders.Example("robots"), "--json").Json.GetProperty("price");
        Assert.Equal(Words(price.GetProperty("lostRun")), price.GetProperty("riskyPair")[0].GetProperty("event").GetString());
    }

    [Theory]
    [InlineData("# The detour.\nstraight gps1 left", 0)]
    [InlineData("straight gps1 straight", 1)]
    [InlineData("straight gps7", 2)]
    public void KeptRunsAreAllowedOrProvedImpossibleOrRefused(string runs, int exit) =>
        Assert.Equal(exit, CliRun.Of("synth", Navigator, "--keep", folder.Write("runs.txt", runs)).Exit);

    [Fact]
    public void HardeningStaysWithinTheSupervisorInService()
    {
        CliRun run = CliRun.Of("harden", Navigator, "--json");
        Assert.Equal((1, "attack"), (run.Exit, run.Json.GetProperty("reason").GetProperty("kind").GetString()));
    }

    private static string Words(JsonElement list) => string.Join(' ', list.EnumerateArray());
}
