using Redoubt.Formats;
using Redoubt.Problems;
using Redoubt.Tests.Formats;

namespace Redoubt.Tests.Cli;

/// <summary>Files of automata with data: as problems, as parts of problems, and in info, convert and init.</summary>
public sealed class DataCommandTests : IDisposable
{
    private const string Tank = """
        controllable fill; uncontrollable drain;
        input bool key;
        plant T:
          disc int[0..3] n; disc int[0..3] last;
          location: initial; marked;
            edge fill when key do n := n + 1, last := 1;
            edge drain when n > 0 do n := n - 1, last := 2;
        end
        alg bool low = T.n < 2;
        requirement Low: fill needs low;

        """;

    private const string Doors = """
        controllable a, b;
        plant A: location shut: initial; marked; edge a goto open; location open: edge a goto shut; end
        plant B: location shut: initial; marked; edge b goto open; location open: edge b goto shut; end
        requirement R: location: initial; marked; edge a when B.shut; end
        requirement b needs A.shut;
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void WithNoDamageEveryRequirementAndRangeIsDamage() =>
        Assert.Equal(["Low", "T.n"], Violations(scratch.Load(Tank, name: "t.cif")));

    [Fact]
    public void APartOfAFileBringsWhatItNeedsAndTheRestIsNoted()
    {
        scratch.Write("t.cif", Tank);
        Problem problem = scratch.Load("plant: {file: t.cif}\ndamage: {when: not low}");
        Assert.Equal(["T.last", "T.n", "key"], problem.Variables.Select(v => v.Name).Order(StringComparer.Ordinal));
        Assert.Empty(problem.RequirementInvariants);
        scratch.AssertNoted("left out: 'Low'");
        Assert.Single(scratch.Load("plant: {file: t.cif}\nrequirements: {file: t.cif, name: Low}").RequirementInvariants);
    }

    [Fact]
    public void ASupervisorsCopyOfThePlantIsNotAdded()
    {
        string path = scratch.Write("s.cif", Tank + "supervisor S: location: initial; marked; edge fill when low; end");
        Problem problem = scratch.Load(Tank, new() { SupervisorFiles = [path] }, "t.cif");
        Assert.Equal((1, 3, 1), (problem.Plant.Length, problem.Variables.Length, problem.RequirementInvariants.Length));
        Assert.Equal(("S", "low"), (Assert.Single(problem.Rules!.Automata).Name, Assert.Single(problem.Rules.Definitions).Name));
        Assert.Equal((false, 0, 0), (problem.Rules.FollowsModel, problem.Rules.Variables.Length, problem.Rules.Guards.Length));
    }

    [Fact]
    public void DerivedAutomataCanBeNamed()
    {
        string path = scratch.Write("d.cif", Doors);
        Problem problem = scratch.Load("plant: {file: d.cif}\nrequirements: {file: d.cif, name: R_guards}");
        Assert.Equal(["R_guards"], problem.RequirementNames);
        string parted = scratch.Write("e.cif", Doors + "\nrequirement Both: a needs A.shut and B.shut;");
        Assert.Equal(["Both_2"], Violations(ProblemFile.Load(parted, new() { Damage = ["Both_2"] }, null)));
        Assert.Equal(["R_guards"], Violations(ProblemFile.Load(path, new() { Damage = ["R_guards"] }, null)));
        Assert.Equal(0, CliRun.Of("convert", path, scratch.PathOf("g.fsm"), "--automaton", "R_guards").Exit);
        Assert.Equal(2, AutomatonFile.Load(scratch.PathOf("g.fsm")).StateCount);
    }

    [Fact]
    public void InfoShowsTheData()
    {
        string path = scratch.Write("t.cif", Tank);
        string output = CliRun.Of("info", path).Output;
        foreach (string text in (string[])["0 to 3", "any (input)", "T.n < 2", "fill needs low", "T.n := T.n - 1", "key:true"])
            Assert.Contains(text, output, StringComparison.Ordinal);
        Assert.Equal([3, 1, 1, 2, 0], Counts(path));
        Assert.Equal([0, 0, 2, 0, 2], Counts(scratch.Write("d.cif", Doors)));
    }

    [Theory]
    [InlineData("t.json")]
    [InlineData("t.yaml")]
    public void ConvertKeepsTheData(string name)
    {
        Assert.Equal("[]", CliRun.Of("convert", scratch.Write("in.cif", Tank), scratch.PathOf(name), "--json")["lost"]);
        Assert.Equal([3, 1, 1, 2, 0], Counts(scratch.PathOf(name)));
    }

    [Fact]
    public void ConvertKeepsVariablesInAModule()
    {
        string path = scratch.Write("t.cif", Tank.Replace("input bool key;", "alg bool key = true;", StringComparison.Ordinal));
        Assert.Equal(0, CliRun.Of("convert", path, scratch.PathOf("t.wmod")).Exit);
        Assert.Equal(2, Counts(scratch.PathOf("t.wmod"))[0]);
    }

    [Fact]
    public void ConvertSaysWhatAFormatCannotHold()
    {
        string path = scratch.Write("t.cif", Tank);
        Assert.Contains(
            "the invariants ('Low')", CliRun.Of("convert", path, scratch.PathOf("t.dot")).Output, StringComparison.Ordinal);
        Assert.Contains(
            "drain when T.n > 0 do T.n := T.n - 1", File.ReadAllText(scratch.PathOf("t.dot")), StringComparison.Ordinal);
        CliRun refused = CliRun.Of("convert", path, scratch.PathOf("t.fsm"));
        Assert.Equal(2, refused.Exit);
        Assert.Contains("cannot hold variable", refused.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void InitStartsFromAModelWithData()
    {
        CliRun run = CliRun.Of("init", scratch.Write("t.cif", Tank), "--out", scratch.PathOf("p.yaml"));
        Assert.Equal((0, ""), (run.Exit, run.Error));
        Assert.Equal(["Low", "T.n"], Violations(ProblemFile.Load(scratch.PathOf("p.yaml"))));
    }

    private static IEnumerable<string> Violations(Problem problem) =>
        problem.Damage.Cast<ViolationDamage>().Select(damage => damage.Requirement);

    private static int[] Counts(string path)
    {
        var json = CliRun.Of("info", path, "--json").Json;
        return Array.ConvertAll(
            ["variables", "definitions", "invariants", "guards", "derived"], key => json.GetProperty(key).GetArrayLength());
    }
}
