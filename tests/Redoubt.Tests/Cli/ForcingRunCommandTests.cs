using System.Text;
using System.Text.Json;
using Redoubt.Tests.Support;

namespace Redoubt.Tests.Cli;

/// <summary>What the commands that show runs say of forcing, the trip and ignored reports.</summary>
public sealed class ForcingRunCommandTests : IDisposable
{
    private const string Trip = "{force: [close]}", Inserter = "{model: insert-delete, compromised: [blip]}";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void SimulateSaysWhatIsDueAndRefusesWhatThatPreempts()
    {
        Assert.Contains("To issue now: close,", CliRun.Of("simulate", Tank("disable"), "--events", "rise").Output);
        var refused = CliRun.Of("simulate", Tank("disable"), "--events", "rise spill", "--json");
        JsonElement json = refused.Json;
        Assert.Equal((2, "close"), (refused.Exit, json.GetProperty("due")[0].GetString()));
        Assert.Contains("it is pre-empted, since the supervisor forces 'close' first", json.GetProperty("error").GetString());
    }

    [Fact]
    public void MonitorSaysWhatToIssueBeforeTheTripAndAfter()
    {
        var run = Monitor(Trip);
        Assert.Equal((1, "rise -> {close} issue now {close}"), (run.Exit, run.Lines[1]));
        Assert.StartsWith("TRIP: issue close now", run.Lines[3]);
        JsonElement json = Monitor(Trip, "--json").Json;
        Assert.Equal((true, "close"), (json.GetProperty("tripped").GetBoolean(), json.GetProperty("forces")[0].GetString()));
    }

    [Fact]
    public void MonitorCountsWhatIsIgnored()
    {
        var run = Monitor("none");
        Assert.Equal((0, "blip (ignored) -> {close} issue now {close}"), (run.Exit, run.Lines[2]));
        Assert.StartsWith("Ignored 1 of 2 reports.", run.Lines[3]);
    }

    [Fact]
    public void ARiskyPairShowsWhatIsForced()
    {
        Assert.Contains("close (at once)", CliRun.Of("check", Tank("disable")).Output);
        JsonElement step = CliRun.Of("check", Tank("disable"), "--json").Json.GetProperty("riskyPair")[0];
        Assert.Equal((true, "close"), (step.GetProperty("forcing").GetBoolean(), step.GetProperty("forces")[0].GetString()));
    }

    [Fact]
    public void WithNoAlarmEveryAttackIsCovert() => Assert.Contains(
        "Every attack is covert", CliRun.Of("attack", Tank("none", "{compromised: [rise]}")).Output);

    [Fact]
    public void ThePaperHasNoForcing() =>
        Assert.Contains("does not cover forcible events", CliRun.Of("paper", Tank("halt", "{}")).Error);

    private CliRun Monitor(string alarm, params string[] flags) => CliRun.With(
        session => session with { InputBytes = new MemoryStream(Encoding.UTF8.GetBytes("rise\nblip\n")) },
            ["monitor", Tank(alarm), .. flags]);

    private string Tank(string alarm, string attacker = Inserter) => folder.Write("tank.yaml", $$$"""
        events: {uncontrollable: [rise, spill, blip], forcible: [close]}
        plant:
          - name: tank
            initial: low
            transitions: [[low, rise, brim], [brim, close, shut], [brim, spill, wet], [low, blip, low]]
        damage: [{states: {tank: [wet]}}]
        attacker: {{{attacker}}}
        alarm: {{{alarm}}}
        supervisor: {initial: wait, forcing: [act], transitions: [[wait, rise, act], [wait, blip, wait], [act, close, done]]}
        """);
}
