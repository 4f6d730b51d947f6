using Redoubt.Bench;
using Redoubt.Bench.Families;
using Redoubt.Bench.Running;
using Redoubt.Bench.Suites;
using Redoubt.Formats;
using Redoubt.Problems;
using Redoubt.Tests.Formats;
using Redoubt.Tests.Support;

namespace Redoubt.Tests.Benchmarks;

public sealed class LargeSuiteTests : IDisposable
{
    private const string Count = """{"verdict": "found", "plantStates": 100000000000000000000001}""";

    private const string Audit = """
        {"verdict": "attackable", "sensors": [{"name": "a"}, {"name": "b"}], "undecided": [], "findings": [
          {"sensors": ["a"], "riskyPair": [{"event": "lie"}, {"event": "open"}]},
          {"sensors": ["a"], "riskyPair": [{"event": "fill"}]}]}
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(Count, Count, 0)]
    [InlineData("""{"plantStates": 100000000000000000000002}""", Count, 1)]
    [InlineData("""{"verdict": "none"}""", Count, 1)]
    [InlineData("""{"plantStates": 1}""", """{"verdict": "found"}""", 1)]
    [InlineData("""{"breaks": {"a": ["open", "fill"]}, "harmless": ["b"]}""", Audit, 0)]
    [InlineData("""{"breaks": {"a": ["open"]}}""", Audit, 1)]
    [InlineData("""{"breaks": {"b": ["open"]}}""", Audit, 2)]
    [InlineData("""{"harmless": []}""", Audit, 1)]
    [InlineData("""{"harmless": []}""", Count, 1)]
    [InlineData("""{"harmless": ["a"]}""", """{"sensors": [{"name": "a"}], "findings": [], "undecided": [{}]}""", 1)]
    public void AnAnswerIsHeldToItsCase(string expect, string answer, int faults)
    {
        scratch.Write(LargeSuite.Cases, $$"""{"file": "m.cif", "command": "audit", "expect": {{expect}}}""");
        Row row = Assert.Single(LargeSuite.Read(scratch.Folder, [], withEscet: false)!.Rows);
        Assert.Equal(faults, new Outcome(row, new([new(0, answer, TimeSpan.Zero, 0)]), []).Faults().Count());
    }

    [Fact]
    public void CasesAreFilteredAndABadListIsRefused()
    {
        Assert.Null(LargeSuite.Read(scratch.Folder, [], false));
        Assert.Null(FolderSuite.Read(scratch.PathOf("absent"), []));
        scratch.Write(LargeSuite.Cases, """
            {"file": "lock.cif", "command": "synth", "escetSeconds": 2}
            {"file": "lock.cif", "command": "audit"}
            """);
        Assert.Equal(0.4, Assert.Single(LargeSuite.Read(scratch.Folder, ["lock", "synth"], false)!.Rows).Target!.Seconds);
        Assert.Throws<BenchException>(() => LargeSuite.Read(scratch.Folder, ["bridge"], false));
        scratch.Write(LargeSuite.Cases, "\n" + """{"file": "lock.cif", "command": "synth", "expect": {"states": 1}}""");
        Assert.Contains(":2:", Assert.Throws<BenchException>(() => LargeSuite.Read(scratch.Folder, [], false)).Message,
            StringComparison.Ordinal);
    }

    [Fact]
    public void EscetRunsOnTheSameFileAndWritesOutsideItsFolder()
    {
        ProblemFile.Save(Family.Generate("line-2-no-attack"), scratch.PathOf("m.json"));
        scratch.Write(LargeSuite.Cases, """{"file": "m.json", "command": "synth", "escetSeconds": 2}""");
        string mock = scratch.Write(OperatingSystem.IsWindows() ? "peer.cmd" : "peer", OperatingSystem.IsWindows()
            ? "@echo %*"
            : "#!/bin/sh\necho \"$@\"\n");
        if (!OperatingSystem.IsWindows())
            File.SetUnixFileMode(mock, UnixFileMode.UserRead | UnixFileMode.UserExecute);
        using var runner =
            new Runner(Runner.BuiltRedoubt, 1, TimeSpan.FromMinutes(5), new Dictionary<Peer, string> { [Peer.Escet] = mock });
        Outcome outcome = runner.Run(LargeSuite.Read(scratch.Folder, [], withEscet: true)!.Rows[0]);
        string[] said = outcome.Peers[Peer.Escet].Last.Output.Split(" -t nodes -o ");
        Assert.Contains(scratch.PathOf("m.json"), said[0], StringComparison.Ordinal);
        Assert.DoesNotContain(scratch.Folder, said[1], StringComparison.Ordinal);
        Assert.Empty(outcome.Faults());
        Assert.Equal(Peer.Escet, outcome.Row.Target!.Peer);
    }

    [Fact]
    public void AFolderCountsWhatIsDecidedAndOnlyAnErrorIsAFault()
    {
        ProblemFile.Save(Family.Generate("line-2-no-attack"), scratch.PathOf("good.json"));
        scratch.Write("bad.xml", "<nothing/>");
        scratch.Write("notes.txt", "");
        Suite suite = FolderSuite.Read(scratch.Folder, [])!;
        using var runner = new Runner(Runner.BuiltRedoubt, 1, TimeSpan.FromMinutes(5), new Dictionary<Peer, string>());
        using var output = new StringWriter();
        Assert.False(Report.Print(output, runner, [suite]));
        Assert.Contains("1 of 2 decided", output.ToString(), StringComparison.Ordinal);
        var late = new Outcome(suite.Rows[0], new([new(null, "", TimeSpan.Zero, 0)]), []);
        Assert.Empty(late.Faults());
        Assert.False(late.IsDecided);
    }

    [SharedFact]
    public void TheAirlocksAreTheSharedOnes()
    {
        static IEnumerable<string> Said(Problem problem) => problem.Plant
            .SelectMany(a => a.Transitions.Select(
                t => $"{a.Name} {a.StateName(t.Source)} {t.Event} {a.StateName(t.Target)} {a.IsMarked(t.Source)}"))
            .Concat(problem.RequirementInvariants.Select(invariant => $"{invariant}")).Concat(problem.Uncontrollable).Order();
        Problem shared =
            ProblemFile.Load(Path.Combine(Folders.Shared, "large", "airlocks-30.cif"), new() { Compromised = ["none"] }, null);
        Assert.Equal(Said(shared), Said(Family.Generate("airlocks-30")));
    }
}
