using Redoubt.Automata;
using Redoubt.Formats;
using Redoubt.Problems;

namespace Redoubt.Tests.Formats;

public sealed class FsmTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("2\n\nx\t1\t1\na\ty\tuc\to\n\ny\t0\t1\nb\tx\tc\tuo\n")]
    [InlineData("2\r\nx\t1\t1\r\na\ty\tuc\r\ny\t0\t1\r\nb\tx\tuo")]
    [InlineData("2  1\nx 1 1\na y uc\ny 0 1\nb x uo\n")]
    [InlineData("2\t\t\nx\t1\t1\t\na\ty\tuc\to\t0.5\n\t\t\ny\t0\t1\nb\tx\tc\tuo\t1\n")]
    [InlineData("2\nx\t1\t1\na\ty\ny\t0\t1\nb\tx\n\nEVENTS\na\tuc\nb\tuo\n")]
    public void DialectsAgree(string text)
    {
        Problem problem = scratch.Load(text, name: "g.FSM");
        Assert.Equal("x; x*|y; a|b; x-a>y|y-b>x", Scratch.Describe(problem.Plant[0]));
        Assert.Equal(("a", "b"), (Assert.Single(problem.Uncontrollable), Assert.Single(problem.Unobservable)));
    }

    [Theory]
    [InlineData("", null, "empty")]
    [InlineData("0\n", 1, "no states")]
    [InlineData("states\n", 1, "number of states")]
    [InlineData("2\t2\nx\t0\t0\ny\t0\t0", 1, "2 initial states")]
    [InlineData("2000000000\nx\t0\t0", 1, "but holds 1")]
    [InlineData("1\nx\t0\t0\ny\t0\t0", 3, "goes on")]
    [InlineData("2\nx\t0\t1\n\ny\t0\t0", 2, "but has 0")]
    [InlineData("2\nx\t0\t0\na\ty\tc\ny\t0\t0", 3, "where a state should start")]
    [InlineData("2\nx\t0\t0\nx\t0\t0", 3, "declared twice")]
    [InlineData("1\nidle\t0\t1\na\tidel", 3, "Did you mean 'idle'?")]
    [InlineData("2\nx\t0\t2\na\tx\na\ty\ny\t0\t0", 4, "nondeterministic")]
    [InlineData("1\nx\t0\t1\na\tx\tu", 3, "Unknown flag")]
    [InlineData("1\nx\t0\t1\na\tx\tc\tuc", 3, "one flag twice")]
    public void MistakesAreRefused(string text, int? line, string message) => scratch.AssertRefused("g.fsm", text, line, message);

    [Fact]
    public void TheCautiousFlagWinsWithinAFile()
    {
        Assert.Equal("a", Assert.Single(scratch.Load("2\nx 1 1\na y c\ny 1 1\na x uc", name: "g.fsm").Uncontrollable));
        scratch.AssertNoted("g.fsm:5: Event 'a' is flagged both");
    }

    [Fact]
    public void AFileThatMarksNothingMarksEverythingUnlessTold()
    {
        scratch.Write("g.fsm", "2\nx 0 1\na y\ny 0 0");
        Assert.StartsWith("x; x|y*;", Scratch.Describe(scratch.Load("plant: {file: g.fsm, marked: [y]}\ndamage: deviation")
            .Plant[0]), StringComparison.Ordinal);
        Assert.Empty(scratch.Notes);
        Assert.True(scratch.Load("plant: {file: g.fsm}").Plant[0].MarksEveryState);
        scratch.AssertNoted("marks no state");
    }

    [Fact]
    public void StatedFlagsBeatDefaultsAndMustAgree()
    {
        scratch.Write("silent.fsm", "1\nx 1 1\na x");
        scratch.Write("c.fsm", "1\nx 1 1\na x c");
        scratch.Write("uc.fsm", "1\nx 1 1\na x uc");
        Assert.Single(scratch.Load("plant: [{file: silent.fsm}, {file: uc.fsm}]").Uncontrollable);
        Assert.Single(scratch.Load("plant: [{file: c.fsm}, {file: uc.fsm}]\nevents: {uncontrollable: [a]}").Uncontrollable);
        Assert.Empty(scratch.Load("plant: {file: silent.fsm}\nsupervisor: {file: uc.fsm}").Uncontrollable);
        scratch.AssertNoted("The problem decides");
        foreach (string key in new[] { "requirements", "supervisor" })
        {
            var error = Assert.Throws<InputException>(() => scratch.Load($"plant: {{file: c.fsm}}\n{key}: {{file: uc.fsm}}"));
            Assert.Equal(scratch.PathOf("uc.fsm"), error.File);
            Assert.Contains(scratch.PathOf("c.fsm:3"), error.Message, StringComparison.Ordinal);
        }
    }

    [Fact]
    public void ASupervisorKeepsWhatItDisablesAndWhatItIgnores()
    {
        const string Text = "plant: {initial: 0, transitions: [[0, a, 0], [0, b, 0]]}\nsupervisor: {file: s.fsm}";
        scratch.Write("s.fsm", "1\nx 1 1\na x");
        Problem problem = scratch.Load(Text);
        Assert.Equal("x; x*; a|b; x-a>x", Scratch.Describe(problem.Supervisor[0]));
        AutomatonFile.Save(new AutomatonBuilder("s").Transition("x", "a", "x").Build(), scratch.PathOf("s.fsm"), problem);
        Assert.Equal("x; x*; a; x-a>x", Scratch.Describe(scratch.Load(Text).Supervisor[0]));
    }

    [Fact]
    public void WritesThePlainDialectAndLeavesTheFileAloneOnFailure()
    {
        const string Text = "2\n\n(1, 'x')\t1\t1\na\ty\tuc\to\n\ny\t0\t1\nb\t(1, 'x')\tc\tuo\n";
        Problem problem = scratch.Load(Text, name: "g.fsm");
        string path = scratch.PathOf("out.fsm");
        AutomatonFile.Save(problem.Plant[0], path, problem);
        Assert.Throws<InputException>(() => AutomatonFile.Save(new AutomatonBuilder("s").Initial("a\tb").Build(), path));
        Assert.Throws<InputException>(() => AutomatonFile.Save(new AutomatonBuilder("s").Initial("a").Mark().Build(), path));
        Assert.Throws<InputException>(() => AutomatonFile.CheckWritable(scratch.PathOf("out.txt")));
        Assert.Throws<InputException>(() => AutomatonFile.CheckWritable(scratch.PathOf("gone/out.fsm")));
        AutomatonFile.CheckWritable(path);
        Assert.Equal(Text, File.ReadAllText(path));
        Assert.Equal(2, Directory.GetFiles(scratch.Folder).Length);
    }
}
