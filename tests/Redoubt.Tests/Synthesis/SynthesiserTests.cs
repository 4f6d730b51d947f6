using Redoubt.Automata;
using Redoubt.Problems;
using Redoubt.Synthesis;
using Redoubt.Tests.Oracle;
using Redoubt.Tests.Support;

namespace Redoubt.Tests.Synthesis;

public class SynthesiserTests
{
    [Theory]
    [InlineData("a", "a v c")]
    [InlineData("b", "b v d")]
    public void PreferenceDecidesExample2(string preferred, string expected)
    {
        Problem problem = KnownCases.Load("paper/example-2");
        SynthesisResult result = Synthesiser.Synthesise(problem, new SynthesisOptions { Prefer = [preferred] });

        Automaton behaviour = new SynthesisOracle(problem).Behaviour(result.Supervisor!);
        Assert.Equal(3, behaviour.TransitionCount);
        List<string> run = [];
        for (int state = behaviour.Initial; run.Count < 3; state = behaviour.Next(state, run[^1])!.Value)
            run.Add(Assert.Single(behaviour.TransitionsFrom(state)).Event);
        Assert.Equal(expected, string.Join(' ', run));
        Assert.Equal(Permissiveness.Maximal, result.Permissiveness);
    }

    [Fact]
    public void AnUnknownPreferredEventIsRefused() => Assert.Throws<ProblemException>(() =>
        Synthesiser.Synthesise(KnownCases.Load("paper/example-2"), new SynthesisOptions { Prefer = ["z"] }));

    [Fact]
    public void DeviationIsRefused() => Assert.Throws<ProblemException>(() =>
        Synthesiser.Synthesise(KnownCases.Load("paper/example-2") with { Damage = [Damage.Deviation] }));

    [Fact]
    public void ALineOfEightMachinesHasTheClosedLoopThatLibFaudesFinds()
    {
        SynthesisResult result = Synthesiser.Synthesise(Line(8));
        Assert.Equal(new AutomatonSize(156_250, 850_000), result.ClosedLoop);
        Assert.Equal(Permissiveness.Supremal, result.Permissiveness);
    }

    [Fact]
    public void NoTimeGivesUnknown() =>
        AssertUnknown(Limit.Time, Synthesiser.Synthesise(Line(3), new SynthesisOptions { TimeLimit = TimeSpan.Zero }));

    [Fact]
    public void NoMemoryGivesUnknown() =>
        AssertUnknown(Limit.Memory, Synthesiser.Synthesise(Line(9), new() { MemoryLimit = 1, Engine = Engine.Explicit }));

    [Fact]
    public void ACancelledTokenGivesUnknown() =>
        AssertUnknown(Limit.Cancelled, Synthesiser.Synthesise(Line(3), null, new CancellationToken(canceled: true)));

    // Where the limit falls depends on the machine; what is asserted holds wherever it does.
    [Fact]
    public void ALimitAtAnyMomentNeverGivesAWrongAnswer()
    {
        for (int seed = 0; seed < 200; seed++)
        {
            Problem problem = RandomProblems.Problem(seed);
            var oracle = new SynthesisOracle(problem);
            var options = new SynthesisOptions { TimeLimit = TimeSpan.FromMicroseconds(10 * (seed % 40)) };
            SynthesisResult result = Synthesiser.Synthesise(problem, options);
            bool sound = result switch
            {
                { Verdict: SynthesisVerdict.Unknown } => result is { Limit: Limit.Time, Supervisor: null },
                { Verdict: SynthesisVerdict.None } => result.Limit is null && !oracle.Exists(),
                { Permissiveness: Permissiveness.Unproved } => oracle.Solves(result.Supervisor!),
                _ => oracle.IsMaximal(result.Supervisor!),
            };
            Assert.True(sound, $"Seed {seed} gave {result.Verdict}, {result.Permissiveness}: {ProblemText.Of(problem)}");
        }
    }

    private static void AssertUnknown(Limit limit, SynthesisResult result)
    {
        Assert.Equal((SynthesisVerdict.Unknown, limit), (result.Verdict, result.Limit));
        Assert.Null(result.Supervisor);
    }

    // Machines in a row, with a buffer of two places between neighbours, and no attacker.
    private static Problem Line(int machines)
    {
        static Automaton Machine(int i) => new AutomatonBuilder($"machine{i}").Mark("idle")
            .Transition("idle", $"start{i}", "busy").Transition("busy", $"finish{i}", "idle").Build();
        static Automaton Buffer(int i) => new AutomatonBuilder($"buffer{i}").Mark("0")
            .Transition("0", $"finish{i}", "1").Transition("1", $"start{i + 1}", "0")
            .Transition("1", $"finish{i}", "2").Transition("2", $"start{i + 1}", "1").Build();

        return new Problem
        {
            Plant = [.. Enumerable.Range(1, machines).Select(Machine)],
            Requirements = [.. Enumerable.Range(1, machines - 1).Select(Buffer)],
            Uncontrollable = [.. Enumerable.Range(1, machines).Select(i => $"finish{i}")],
            Damage = [.. Enumerable.Range(1, machines - 1).Select(i => Damage.Violates($"buffer{i}"))],
            Attacker = Attacker.None,
        };
    }
}
