using NJsonSchema;
using Redoubt.Automata;
using Redoubt.Formats;
using Redoubt.Problems;
using Redoubt.Tests.Cli;
using Redoubt.Tests.Support;

namespace Redoubt.Tests.Formats;

public sealed class ForcingFileTests : IDisposable
{
    private const string Plant =
        "plant: {name: G, initial: a, marked: [a], transitions: [[a, go, b], [b, u, c], [b, v, b], [b, stop, a]]}\n";
    private const string Events = "events: {uncontrollable: [u, v], forcible: [stop]}\n";
    private const string Supervisor =
        "supervisor: {name: S, initial: x, forcing: [y], transitions: [[x, go, y], [y, stop, x]]}\n";
    private const string Whole = Plant + Events + Supervisor;

    private readonly Scratch scratch = new();

    /// <summary>The example under "Forcing" in the reference page.</summary>
    internal static string Tank => File.ReadAllText(Path.Combine(Folders.Root, "docs", "problem-file.md")).Split("```yaml")
        .First(block => block.Contains("\n  forcible:", StringComparison.Ordinal)).Split("```")[0];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void TheReferencePagesTankIsSafeOnlyByForcing()
    {
        string path = scratch.Write("tank.yaml", Tank);
        Assert.Equal("resilient", CliRun.Of("check", path, "--json")["verdict"]);
        Assert.Equal("attackable", CliRun.Of("check", path, "--json", "--forcing", "none")["verdict"]);
        Assert.Equal("attackable", CliRun.Of("check", path, "--json", "--preemptible", "high")["verdict"]);
        Assert.Contains("no event is forcible", CliRun.Of("check", path, "--forcible", "none").Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task ProblemsReadBackAndSatisfyTheSchema()
    {
        JsonSchema schema =
            await JsonSchema.FromJsonAsync(File.ReadAllText(Path.Combine(Folders.Root, "schema", "problem.schema.json")));
        foreach (Problem problem in Enumerable.Range(0, 60).Select(RandomForcing.Supervised))
        {
            ProblemFile.Save(problem, scratch.PathOf("p.json"));
            Assert.Empty(schema.Validate(await File.ReadAllTextAsync(scratch.PathOf("p.json"))));
            Assert.Equal(Describe(problem), Describe(ProblemFile.Load(scratch.PathOf("p.json"))));
        }
    }

    [Theory]
    [InlineData("events: {uncontrollable: [u], forcible: [u]}", "'u' cannot stand in 'forcible'")]
    [InlineData("events: {unobservable: [go], forcible: [go]}", "controllable and observable")]
    [InlineData("events: {preemptible: [go]}", "'go' cannot stand in 'preemptible'")]
    [InlineData("events: {forcible: [stpo]}", "Did you mean 'stop'")]
    [InlineData("reaction: 0", "a whole number from 1")]
    [InlineData("alarm: trip", "Write alarm: {force:")]
    [InlineData("alarm: [stop]", "Write alarm: {force:")]
    [InlineData("alarm: {force: []}", "The trip has no commands")]
    [InlineData("alarm: {froce: [stop]}", "Did you mean 'force'")]
    [InlineData("supervisor: {initial: x, forcing: [z], transitions: [[x, go, x]]}", "Unknown state 'z'")]
    [InlineData("supervisor: {initial: x, forcing: true, transitions: [[x, go, x]]}", "or all")]
    [InlineData("supervisor: {rules: [], forcing: G.nowhere}", "nowhere")]
    [InlineData("requirements: {initial: x, forcing: all, transitions: [[x, go, x]]}", "only a supervisor can have")]
    [InlineData("damage: {language: {initial: x, forcing: all, transitions: [[x, go, x]]}}", "Only a supervisor has")]
    public void MistakesHaveALine(string line, string message) => scratch.AssertRefused("p.yaml", Plant + line, 2, message);

    [Theory]
    [InlineData("--trip stop", "trip", "stop")]
    [InlineData("--alarm force:stop,go", "trip", "stop go")]
    [InlineData("--alarm trip", "trip", "go")]
    [InlineData("--alarm none", "none", "")]
    public void FlagsReplaceTheAlarm(string flags, string alarm, string trip)
    {
        string path = scratch.Write("p.yaml",
            Whole.Replace("[b, stop, a]", "[b, stop, d]", StringComparison.Ordinal) + "alarm: {force: [go]}");
        Assert.Equal(0, CliRun.Of(["export", path, "--out", scratch.PathOf("s.st"), .. flags.Split(' ')]).Exit);
        string[] lines = File.ReadAllLines(scratch.PathOf("s.st"));
        Assert.Equal(alarm == "none", lines.Any(line => line.Contains("There is no alarm", StringComparison.Ordinal)));
        Assert.Equal(trip.Split(' ', StringSplitOptions.RemoveEmptyEntries).Order(),
            lines.Where(line => line.EndsWith("in the trip", StringComparison.Ordinal))
                .Select(line => line.Split(':')[0].Split(' ')[^1]).Order());
    }

    [Theory]
    [InlineData("--trip stop --alarm halt", "different alarms")]
    [InlineData("--alarm force:", "The trip has no commands")]
    [InlineData("--trip u", "'u' cannot stand in --trip")]
    [InlineData("--forcing z", "Unknown state 'z'")]
    [InlineData("--reaction 0", "whole number from 1")]
    public void BadFlagsAreRefused(string flags, string message)
    {
        CliRun run = CliRun.Of(["check", scratch.Write("p.yaml", Whole), .. flags.Split(' ')]);
        Assert.Equal(2, run.Exit);
        Assert.Contains(message, run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void ASupervisorFromAnotherFormatCanBeToldToForce()
    {
        AutomatonFile.Save(scratch.Load(Whole).Supervisor[0].WithForcing(null), scratch.PathOf("s.fsm"));
        Assert.Equal("x y", Forcing(scratch.Load(Plant + Events + "supervisor: {file: s.fsm}", new() { Forcing = ["all"] })));
        Assert.Equal("y", Forcing(scratch.Load(Plant + Events + "supervisor: {file: s.fsm, forcing: [y]}")));
        scratch.Write("r.yaml", "rules: [{event: go, needs: G.a}]");
        Assert.True(scratch.Load(Plant + Events + "supervisor: {file: r.yaml, forcing: all}").Rules!.Forcing!.Is(true));
    }

    [Theory]
    [InlineData("s.json")]
    [InlineData("s.yaml")]
    [InlineData("s.cif")]
    public void ForcingReadsBack(string name)
    {
        Automaton hostile = Hostile.Problem.Plant[0];
        AutomatonFile.Save(hostile.WithForcing([true, false, true]), scratch.PathOf(name));
        Assert.Equal(Forcing(hostile.WithForcing([true, false, true])), Forcing(AutomatonFile.Load(scratch.PathOf(name))));

        Problem problem =
            scratch.Load(Plant + Events + "supervisor: {rules: [], definitions: {busy: G.b}, forcing: busy or G.c}");
        RulesFile.Save(problem.Rules!, problem, scratch.PathOf(name));
        Rules rules = scratch.Load(Plant + Events + $"supervisor: {{file: {name}}}").Rules!;
        Assert.Equal(("busy or G.c", "busy"), ($"{rules.Forcing}", Assert.Single(rules.Definitions).Name));
    }

    [Theory]
    [InlineData("s.fsm")]
    [InlineData("s.gen")]
    [InlineData("s.ads")]
    [InlineData("s.wmod")]
    [InlineData("s.xml")]
    public void OtherFormatsRefuseASupervisorThatForces(string name)
    {
        var error =
            Assert.Throws<InputException>(() => AutomatonFile.Save(scratch.Load(Whole).Supervisor[0], scratch.PathOf(name)));
        Assert.Contains("where 'S' forces", error.Message, StringComparison.Ordinal);
        foreach (string supervisor in (string[])[Supervisor, "supervisor: {rules: [], forcing: G.b}"])
        {
            string path = scratch.Write("p.yaml", Plant + Events + supervisor);
            Assert.Contains("not safe", CliRun.Of("convert", path, scratch.PathOf(name), "--split").Error,
                StringComparison.Ordinal);
            Assert.Contains("not safe", CliRun.Of("convert", path, scratch.PathOf(name)).Error, StringComparison.Ordinal);
            Assert.Single(Directory.GetFiles(scratch.Folder));
        }
        CliRun plant = CliRun.Of("convert", scratch.PathOf("p.yaml"), scratch.PathOf(name), "--automaton", "G");
        Assert.Equal((0, name != "s.gen"),
            (plant.Exit, plant.Output.Contains("are forcible ('stop')", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("a +CF+ u v", "a", null)]
    [InlineData("a 0x7 u v +P+", "a", "v")]
    [InlineData("<Event name=\"a\"><Controllable/><Forcible/></Event> u <Event name=\"v\"><Preemptible/></Event>", "a", "v")]
    [InlineData("a +Cf+ u +F+ v", "", null)]
    public void LibFaudesFlagsAreReadAndWritten(string alphabet, string forcible, string? preemptible)
    {
        Problem problem =
            scratch.Load($"<Generator><A>{alphabet}</A><T>1 a 1 1 u 1 1 v 1</T><I>1</I></Generator>", name: "g.gen");
        Assert.Equal((forcible, preemptible), (string.Join(' ', problem.Forcible), problem.Preemptible?.Single()));
        if (preemptible is null)
            scratch.AssertNoted(forcible == "" ? "forcible flag of 'u' is not used" : "before every uncontrollable event");
        AutomatonFile.Save(problem.Plant[0], scratch.PathOf("back.gen"), problem);
        EventTable before = new(problem), after = new(ProblemFile.Load(scratch.PathOf("back.gen")));
        Assert.Equal([.. before.Forcible, .. before.Preemptible], (bool[])[.. after.Forcible, .. after.Preemptible]);
    }

    [Fact]
    public void InfoShowsForcing()
    {
        string path = scratch.Write("p.yaml", Whole + "alarm: {force: [stop]}\nattacker: {compromised: []}");
        string[] lines = CliRun.Of("info", path).Lines;
        Assert.All(["Forcing states of S: y", "Forcible: stop", "Pre-emptible: u, v"], line => Assert.Contains(line, lines));
        Assert.Contains(lines, line => line.Contains("it forces stop", StringComparison.Ordinal));
        Assert.Equal("trip", CliRun.Of("info", path, "--json")["alarm"]);
    }

    [Theory]
    [InlineData("s.wmod", true)]
    [InlineData("s.json", false)]
    public void OtherToolsUsersAreToldThatASupervisorMarksEveryState(string name, bool noted)
    {
        CliRun run = CliRun.Of("synth", scratch.Write("p.yaml", Plant), "--compromised", "none", "--out", scratch.PathOf(name));
        Assert.Equal((0, noted), (run.Exit, run.Error.Contains("marks every state", StringComparison.Ordinal)));
    }

    private static string Forcing(Automaton automaton) => string.Join(
        ' ', Enumerable.Range(0, automaton.StateCount).Where(automaton.IsForcing).Select(automaton.StateName)
            .Order(StringComparer.Ordinal));

    private static string Forcing(Problem problem) => string.Join('|', problem.Supervisor.Select(Forcing));

    private static string Describe(Problem problem) =>
        $"{string.Join(' ', problem.Forcible)}; {string.Join(' ', problem.Preemptible ?? ["all"])}; "
        + $"{problem.Reaction}; {problem.Alarm} {string.Join(' ', problem.Trip)}; {Forcing(problem)}";
}
