using Redoubt.Automata;
using Redoubt.Problems;
using Redoubt.Tests.Support;

namespace Redoubt.Tests.Oracle;

/// <summary>The oracle judges the solver, so it is itself held against known answers and against small supervisors.</summary>
public class SynthesisOracleTests
{
    [Theory]
    [MemberData(nameof(KnownCases.Named), "synth", MemberType = typeof(KnownCases))]
    public void KnowsWhetherANamedCaseHasASolution(string name, string answer) =>
        Assert.Equal(answer == "found", new SynthesisOracle(KnownCases.Load(name)).Exists());

    [Fact]
    public void KnowsWhetherARandomCaseHasASolution() =>
        Assert.All(KnownCases.Random("synth").ToList(), c =>
            Assert.Equal(c.Answer == "found", new SynthesisOracle(c.Problem).Exists()));

    [Fact]
    public void KnowsWhetherTheSupervisorOfARandomCaseIsResilient() =>
        Assert.All(KnownCases.Random("check").ToList(), c =>
            Assert.Equal(c.Answer == "resilient", new SynthesisOracle(c.Problem).IsResilient(c.Problem.Supervisor.Single())));

    [Fact]
    public void Example2HasTwoMaximalBehavioursAndNothingAboveBoth()
    {
        var oracle = new SynthesisOracle(KnownCases.Load("paper/example-2"));
        Assert.All([Runs("ac"), Runs("bd")], supervisor =>
        {
            Assert.True(oracle.IsMaximal(supervisor));
            Assert.False(oracle.IsSupremal(supervisor));
        });
        Assert.False(oracle.Solves(Runs("ac", "bd")));
        Assert.True(oracle.ExistsAbove(Runs("av")));
        Assert.False(oracle.ExistsAbove(Runs("a", "b")));
        Assert.False(oracle.ExistsAbove(Runs("d")));
    }

    [Fact]
    public void WithoutItsAttackerExample2HasASupremalSolution()
    {
        var oracle = new SynthesisOracle(KnownCases.Load("paper/example-2") with { Attacker = Attacker.None });
        Assert.True(oracle.IsSupremal(Runs("ac", "bd")));
        Assert.True(oracle.Solves(Runs("ac")));
        Assert.False(oracle.IsMaximal(Runs("ac")));
    }

    [Fact]
    public void EverySupervisorThatSolvesAProblemIsAFloorOfTheGame()
    {
        int solutions = 0, maximal = 0;
        for (int seed = 0; seed < 600; seed++)
        {
            Problem problem = RandomProblems.Supervised(seed);
            if (problem.Supervisor is not [var supervisor] || problem.Damage.Contains(Damage.Deviation))
                continue;
            var oracle = new SynthesisOracle(problem);
            if (!oracle.Solves(supervisor))
                continue;
            Assert.True(oracle.Exists() && oracle.ExistsAbove(oracle.Behaviour(supervisor)), $"seed {seed}");
            solutions++;
            if (oracle.IsMaximal(supervisor))
                maximal++;
            else
                Assert.False(oracle.IsSupremal(supervisor), $"seed {seed}");
        }
        Assert.InRange(maximal, 10, solutions - 3);
    }

    // The tree of some runs of Example 2, one letter an event.
    private static Automaton Runs(params string[] runs)
    {
        var builder = new AutomatonBuilder("S").Initial(">").Events("a", "b", "c", "d");
        foreach (string run in runs)
        {
            for (int length = 0; length < run.Length; length++)
                builder.Transition(">" + run[..length], $"{run[length]}", ">" + run[..(length + 1)]);
        }
        return builder.Build();
    }
}
