using System.Text;
using Redoubt.Tests.Support;

namespace Redoubt.Tests.Cli;

public sealed class OutputTests : IDisposable
{
    private const string Plant = """{"name": "G", "initial": "0", "transitions": [["0", "a", "1"]]}""";

    private readonly ScratchFolder folder = new();
    private readonly string problem;

    public OutputTests()
    {
        Array.ForEach(["g.json", "s.json", "t.json"], name => folder.Write(name, Plant));
        problem = folder.Write("p.yaml", "plant: {file: g.json}\nsupervisor: {file: s.json}\ndamage: {states: {G: [1]}}");
    }

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("synth", "g.json")]
    [InlineData("attack", "g.json")]
    [InlineData("attack", "s.json")]
    [InlineData("attack", "p.yaml")]
    public void OutNeverReplacesAFileThatWasRead(string command, string name)
    {
        string before = File.ReadAllText(folder.PathOf(name));
        List<string> spellings = [name, $"./{name}"];
        if (!OperatingSystem.IsWindows())
        {
            File.CreateSymbolicLink(folder.PathOf("link.json"), name);
            Directory.CreateSymbolicLink(folder.PathOf("here"), folder.PathOf(""));
            spellings.AddRange(["link.json", $"here/{name}", "here/link.json"]);
        }
        foreach (string spelling in spellings)
        {
            var run = CliRun.Of(command, problem, "--out", folder.PathOf(spelling));
            Assert.Equal(2, run.Exit);
            Assert.Contains("would replace", run.Error);
        }
        Assert.Equal(before, File.ReadAllText(folder.PathOf(name)));
    }

    [Fact]
    public void OnlyTheSupervisorThatIsReadIsProtected()
    {
        Assert.Equal(
            2, CliRun.Of("attack", problem, "--supervisor", folder.PathOf("t.json"), "--out", folder.PathOf("t.json")).Exit);
        Assert.Equal(0, CliRun.Of("synth", problem, "--out", folder.PathOf("s.json")).Exit);
    }

    [Theory]
    [InlineData]
    [InlineData("--json")]
    public void AFullDiskIsNoInternalError(params string[] options)
    {
        using var full = new FullWriter();
        var run = CliRun.With(session => session with { Output = full }, ["check", problem, .. options]);
        Assert.Equal(2, run.Exit);
        Assert.StartsWith("error: The output cannot be written: No space left", run.Error);
    }

    private sealed class FullWriter : TextWriter
    {
        public override Encoding Encoding => Encoding.UTF8;

        public override void Write(char value) => throw new IOException("No space left on device");
    }
}
