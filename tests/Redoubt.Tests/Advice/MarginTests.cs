using Redoubt.Advice;
using Redoubt.Automata;
using Redoubt.Certification;
using Redoubt.Problems;
using Redoubt.Synthesis;
using Redoubt.Tests.Oracle;
using Redoubt.Tests.Support;

namespace Redoubt.Tests.Advice;

public sealed class MarginTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TheMarginIsWhereTryingEachBoundStops(bool supervised)
    {
        HashSet<MarginVerdict> seen = [];
        for (int seed = 0; seed < 400; seed++)
        {
            Problem problem = supervised ? RandomProblems.Supervised(seed) : RandomProblems.Problem(seed);
            if (problem.Attacker.Model == AttackerModel.InsertDelete
                || (supervised && Record.Exception(() => Checker.Check(problem)) is ProblemException))
            {
                continue;
            }

            MarginResult result = Advisor.Margin(problem);
            seen.Add(result.Verdict);
            foreach (int bound in (int[])[0, 1, 2, 3, 4, Attacker.Unbounded])
            {
                Problem bounded = problem with { Attacker = problem.Attacker with { Bound = bound } };
                // The oracle spells out what can still be forged, and takes minutes on some long bursts.
                bool holds = supervised ? Checker.Check(bounded).Verdict == CheckVerdict.Resilient
                    : bound is 3 or 4 ? Synthesiser.Synthesise(bounded, new() { Any = true }).Supervisor is not null
                    : new SynthesisOracle(bounded).Exists();
                Assert.True(holds == bound <= result.Bound, $"seed {seed}, bound {bound}");
            }
        }
        Assert.Superset(new HashSet<MarginVerdict> { MarginVerdict.Any, MarginVerdict.Found, MarginVerdict.None }, seen);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(7)]
    [InlineData(33)]
    public void WaitingForTicksWithstandsOneLess(int ticks)
    {
        var waiting = new AutomatonBuilder("waiting").Initial("0").Transition($"{ticks}", "open", "open")
            .Transition("open", "tick", "open");
        for (int heard = 0; heard <= ticks; heard++)
            waiting.Transition($"{heard}", "tick", $"{Math.Min(ticks, heard + 1)}");
        MarginResult result = Advisor.Margin(Oven with { Supervisor = [waiting.Build()] });
        Assert.Equal((MarginVerdict.Found, ticks - 1), (result.Verdict, result.Bound));
        Assert.Equal(ticks, result.Attack!.Steps[0].Reported.Length);
    }

    [Fact]
    public void ASolutionForEveryBoundTriedIsNotCalledAny()
    {
        MarginResult result = Advisor.Margin(Oven);
        Assert.Equal((MarginVerdict.Unknown, MarginSearch.MostSynthesised), (result.Verdict, result.Bound));
    }

    // The door may open only after two real ticks.
    private static Problem Oven => new()
    {
        Plant =
        [
            new AutomatonBuilder("oven").Initial("hot").Mark("open")
                .Transition("hot", "tick", "warm").Transition("warm", "tick", "cold").Transition("cold", "tick", "cold")
                .Transition("warm", "open", "burn").Transition("cold", "open", "open").Build(),
        ],
        Uncontrollable = ["tick"],
        Damage = [Damage.InStates("oven", "burn")],
        Attacker = new() { Compromised = ["tick"] },
    };
}
