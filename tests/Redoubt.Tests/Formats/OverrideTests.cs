using Redoubt.Formats;
using Redoubt.Problems;

namespace Redoubt.Tests.Formats;

public sealed class OverrideTests : IDisposable
{
    private const string Text = """
        plant: {name: G, initial: 1, transitions: [[1, a, 2], [2, b, "1,2"], [2, c, 1], [1, "a,c", 1]]}
        requirements: {name: R, initial: x, transitions: [[x, a, y]]}
        attacker: {compromised: [a, b], rewrites: {a: [[b]], b: [[]]}, actuators: [c]}
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("1,2", "G=1,2")]
    [InlineData("G=1,2", "G=1,2")]
    [InlineData("2,1", "G=2|1")]
    [InlineData("R=x,y,2", "R=x|y G=2")]
    [InlineData("R,deviation", "R deviation")]
    [InlineData("none", "")]
    public void DamageValues(string value, string expected) =>
        Assert.Equal(expected,
            string.Join(' ', scratch.Load(Text, new() { Damage = [value] }).Damage.Select(damage => damage switch
        {
            StateDamage { Conditions: [var only] } => $"{only.Automaton}={string.Join('|', only.States)}",
            ViolationDamage violation => violation.Requirement,
            _ => "deviation",
        })));

    [Theory]
    [InlineData("3", "Unknown state '3' of 'G'")]
    [InlineData("R=1", "Unknown state '1' of 'R'")]
    [InlineData("g=1", "Did you mean 'G'?")]
    public void BadDamageValues(string value, string message) => Assert.Contains(
        message, Assert.Throws<ProblemException>(() => scratch.Load(Text, new() { Damage = [value] }))
            .Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("a,c", "a,c")]
    [InlineData("c, a", "c|a")]
    [InlineData("none", "")]
    [InlineData("", "")]
    public void EventValues(string value, string expected)
    {
        Problem problem = scratch.Load(Text, new() { Compromised = [value] });
        Assert.Equal(expected, string.Join('|', problem.Attacker.Compromised!.Value));
        Assert.Equal(expected, string.Join('|', EventLists.Resolve([value], problem, "--prefer")));
    }

    [Fact]
    public void ProtectingAnEventNeverWidensTheOthersRewrites()
    {
        Attacker attacker = scratch.Load(Text, new() { Protected = ["b"] }).Attacker;
        Assert.Equal("a", Assert.Single(attacker.Compromised!.Value));
        Assert.Equal(("a", 0), (Assert.Single(attacker.Rewrites).Event, attacker.Rewrites[0].Reports.Length));
        scratch.AssertNoted("Rewrites that use 'b' are dropped");
    }

    [Fact]
    public void FlagsVoidWhatTheyContradictInTheFile()
    {
        Attacker attacker =
            scratch.Load(Text,
                new() { Unobservable = ["a"], Uncontrollable = ["c"], Model = AttackerModel.InsertDelete }).Attacker;
        Assert.Equal("b", Assert.Single(attacker.Compromised!.Value));
        Assert.Empty(attacker.Actuators);
        Assert.Empty(attacker.Rewrites);
        scratch.AssertNoted("dropped from 'actuators'");
        Assert.Throws<ProblemException>(() => scratch.Load(Text, new() { Unobservable = ["a"], Compromised = ["a"] }));
    }

    [Fact]
    public void MarkedReplacesOnlyWhatItNames()
    {
        Problem problem = scratch.Load(Text, new() { Marked = ["2"] });
        Assert.StartsWith("1; 1|1,2|2*;", Scratch.Describe(problem.Plant[0]), StringComparison.Ordinal);
        Assert.True(problem.Requirements[0].MarksEveryState);
    }

    [Fact]
    public void AnUnusedSupervisorIsNotOpened()
    {
        const string Missing = Text + "\nsupervisor: {file: gone.json}";
        Assert.Empty(scratch.Load(Missing, new() { IgnoreSupervisor = true }).Supervisor);
        string other = scratch.Write("s.yaml", "[{initial: 0}, {initial: 1}]");
        Assert.Equal(2, scratch.Load(Missing, new() { SupervisorFiles = [other] }).Supervisor.Length);
    }
}
