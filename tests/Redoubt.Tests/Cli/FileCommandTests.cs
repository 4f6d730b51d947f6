using Redoubt.Formats;
using Redoubt.Problems;
using Redoubt.Tests.Support;

namespace Redoubt.Tests.Cli;

/// <summary><c>info</c>, <c>convert</c> and <c>init</c>, and files of automata as problems.</summary>
public sealed class FileCommandTests : IDisposable
{
    private static readonly string Line = Folders.Example("line");

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void InfoShowsSizesFlagsAndWarnings()
    {
        string path = folder.Write("g.fsm", "2\n0 0 2\na 1 uc o\nb 0 c uo\n1 0 0\n");
        CliRun run = CliRun.Of("info", path, "--json");
        var automaton = Assert.Single(run.Json.GetProperty("automata").EnumerateArray());
        Assert.Equal(
            "g 2 2", $"{automaton.GetProperty("name")} {automaton.GetProperty("states")} {automaton.GetProperty("transitions")}");
        Assert.Contains("marks no state", run["warnings"], StringComparison.Ordinal);
        Assert.Superset(new HashSet<string> { "Uncontrollable: a", "Unobservable: b" },
            CliRun.Of("info", path).Lines.ToHashSet());
    }

    [Theory]
    [InlineData("line.wmod")]
    [InlineData("line.cif")]
    public void AFileOfSeveralAutomataIsAProblemByItself(string name)
    {
        string path = folder.PathOf(name);
        Assert.Contains("the attacker", CliRun.Of("convert", Line, path).Output, StringComparison.Ordinal);
        CliRun run = CliRun.Of("synth", path, "--compromised", "finish*", "--json");
        Assert.Contains("breaking a requirement is the damage", run.Error, StringComparison.Ordinal);
        Assert.Equal(CliRun.Of("synth", Line, "--compromised", "finish*", "--json")["closedLoop"], run["closedLoop"]);
    }

    [Theory]
    [InlineData(".fsm")]
    [InlineData(".gen")]
    [InlineData(".wmod")]
    [InlineData(".ads")]
    [InlineData(".cif")]
    public void ASupervisorInAnyFormatChecksAsItWasMade(string extension)
    {
        foreach (string example in (string[])["navigator", "example-2", "tank"])
        {
            string problem = Path.Combine(Folders.Root, "examples", example + ".yaml"), path = folder.PathOf("s" + extension);
            CliRun made = CliRun.Of("synth", problem, "--out", path, "--json"),
                check = CliRun.Of("check", problem, "--supervisor", path, "--json");
            Assert.Equal((0, made["closedLoop"]), (check.Exit, check["closedLoop"]));
        }
    }

    [Fact]
    public void ConvertSaysWhatIsLostAndNeverReplacesItsInput()
    {
        string path = folder.Write("g.fsm", "1\n0 1 1\nu 0 uc uo\n");
        Assert.Contains("unobservable", CliRun.Of("convert", path, folder.PathOf("g.cif"), "--json")["lost"],
            StringComparison.Ordinal);
        Assert.Equal(0, CliRun.Of("convert", path, folder.PathOf("g.json"), "--problem").Exit);
        Assert.Equal(["u"], ProblemFile.Load(folder.PathOf("g.json")).Unobservable.AsEnumerable());
        Assert.Equal(2, CliRun.Of("convert", path, path).Exit);
    }

    [Fact]
    public void SplitFilesAndInitGiveTheProblemBack()
    {
        Assert.Contains("--split", CliRun.Of("convert", Line, folder.PathOf("a.gen")).Error, StringComparison.Ordinal);
        string[] files = [.. CliRun.Of("convert", Line, folder.PathOf("a b.fsm"), "--split", "--json").Json.GetProperty("files")
            .EnumerateArray().Select(file => file.GetString()!)];
        int plants = ProblemFile.Load(Line).Plant.Length;
        string path = folder.PathOf("p.yaml");
        string[] init =
            ["init", .. files[..plants], .. files[plants..].SelectMany(file => (string[])["--requirement", file]), "--out", path];
        Assert.Equal(0, CliRun.Of(init).Exit);
        Assert.Equal(files.Length - plants, ProblemFile.Load(path).Damage.OfType<ViolationDamage>().Count());
        Assert.Equal(
            CliRun.Of("synth", Line, "--compromised", "finish1", "--json")["closedLoop"],
            CliRun.Of("synth", path, "--compromised", "finish1", "--json")["closedLoop"]);
        Assert.Contains("exists already", CliRun.Of(init).Error, StringComparison.Ordinal);
    }

    [Fact]
    public void ForbiddenStatesAreDamage()
    {
        string problem =
            folder.Write("p.yaml", "plant: {name: G, initial: 0, transitions: [[0, a, 1]]}\ndamage: [{states: {G: [1]}}]");
        CliRun.Of("convert", problem, folder.PathOf("p.wmod"));
        var damage = Assert.IsType<StateDamage>(Assert.Single(ProblemFile.Load(folder.PathOf("p.wmod")).Damage));
        Assert.Equal("G 1", $"{damage.Conditions[0].Automaton} {damage.Conditions[0].States[0]}");
    }

    [Fact]
    public void DotKeepsNamesAsTextAndShowsBlockedEvents()
    {
        string path = folder.Write("g.yaml", """{name: g, initial: "\"];x", alphabet: [off], transitions: [["\"];x", a, b]]}""");
        CliRun.Of("convert", path, folder.PathOf("g.dot"));
        string dot = File.ReadAllText(folder.PathOf("g.dot"));
        Assert.Contains("""[label="\"];x", """, dot, StringComparison.Ordinal);
        Assert.Contains("always blocks off", dot, StringComparison.Ordinal);
        Assert.Equal(2, CliRun.Of("info", folder.PathOf("g.dot")).Exit);
    }
}
