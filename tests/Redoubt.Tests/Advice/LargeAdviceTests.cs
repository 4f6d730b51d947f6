using Redoubt.Advice;
using Redoubt.Attacks;
using Redoubt.Automata;
using Redoubt.Certification;
using Redoubt.Problems;
using Redoubt.Tests.Support;

namespace Redoubt.Tests.Advice;

/// <summary>Protect, margin and attack on whole sensors, with a choice of them, and in either engine.</summary>
public sealed class LargeAdviceTests
{
    private static readonly Attacker AnyOne = new() { AtMost = 1 };

    [Theory]
    [InlineData(2, Engine.Explicit)]
    [InlineData(2, Engine.Symbolic)]
    [InlineData(6, Engine.Symbolic)]
    public void TheOptimumNeedsEveryContactProtected(int doors, Engine engine)
    {
        ProtectionResult result = Advisor.Protect(Doors.Of(doors) with { Attacker = AnyOne }, new() { Engine = engine });
        Assert.Equal((engine, 2 * doors, 4 * doors),
            (result.Engine, result.Sets[0].Sensors.Length, result.Sets[0].Events.Length));
        Assert.Equal(2 * doors, result.Sets[0].Cost);
    }

    [Fact]
    public void BothEnginesFindTheSameSetsToProtect()
    {
        int compared = 0;
        for (int seed = 0; seed < 100; seed++)
        {
            Problem problem = RandomProblems.Problem(seed);
            problem = problem with
            {
                Attacker =
                problem.Attacker with { AtMost = seed % 3 == 0 && problem.Attacker.Rewrites.IsEmpty ? 1 : null }
            };
            string[] Sets(Engine engine) =>
                [.. Advisor.Protect(problem, new() { Engine = engine, Sets = 100 }).Sets.Select(set =>
                    string.Join(' ', set.Events)).Order()];
            string[] listed = [], encoded = [];
            if (Record.Exception(() => (listed, encoded) = (Sets(Engine.Explicit), Sets(Engine.Symbolic))) is { } refusal)
                Assert.IsType<ProblemException>(refusal);
            Assert.Equal((seed, string.Join('|', listed)), (seed, string.Join('|', encoded)));
            compared += listed is [{ Length: > 0 }, ..] ? 1 : 0;
        }
        Assert.True(compared > 3, $"Only {compared} problems needed protecting.");
    }

    [Fact]
    public void ASensorIsProtectedWholeAndAtItsOwnCost()
    {
        Problem problem = Doors.Of(2) with
        {
            Sensors = [new("first", ["a1_on", "a1_off", "b1_on", "b1_off"]) { Cost = 5 }, new("second", ["a2_on", "a2_off"])],
            Attacker = new() { Compromised = [Sensor.All] },
        };
        ProtectedSet set = Advisor.Protect(problem).Sets[0];
        Assert.Equal(("first second", 6, 6m), (string.Join(' ', set.Sensors), set.Events.Length, set.Cost));
        ProtectionResult barred = Advisor.Protect(problem with { Protection = new() { Impossible = ["second"] } });
        Assert.Equal((ProtectionVerdict.None, "second"), (barred.Verdict, barred.Threats[^1].Sensors.Single()));
    }

    [Fact]
    public void RedundantSensorsNeedNoProtectionAgainstOneOfThem()
    {
        // The batch must finish, and can tell that the door is shut only by its contacts.
        Automaton batch =
            new AutomatonBuilder("batch").Initial("0").Mark("2").Transition("0", "a1_off", "0").Transition("0", "open1", "1")
            .Transition("1", "a1_off", "1").Transition("1", "open2", "2").Transition("2", "a1_off", "2").Build();
        Problem problem =
            Doors.Of(2) with { Requirements = [batch], Attacker = AnyOne with { Model = AttackerModel.InsertDelete } };
        Assert.Equal(0, Advisor.Protect(problem, new() { Any = true }).Sets[0].Cost);
        ProtectedSet set =
            Advisor.Protect(problem with { Attacker = problem.Attacker with { AtMost = 2 } }, new() { Any = true }).Sets[0];
        Assert.Contains(set.Sensors.Single(), (string[])["a1", "b1"]);
    }

    [Theory]
    [InlineData(Engine.Explicit)]
    [InlineData(Engine.Symbolic)]
    public void TheMarginOfTheOptimumIsNone(Engine engine)
    {
        MarginResult result = Advisor.Margin(Supervised(3), new() { Engine = engine });
        Assert.Equal((MarginVerdict.None, engine), (result.Verdict, result.Engine));
        Assert.NotNull(result.Attack);
    }

    [Fact]
    public void ALargeLoopGetsTheRiskyAttackerAndLeavesTheHigherGradesUndecided()
    {
        AttackResult result = AttackSynthesiser.Synthesise(Supervised(20));
        Assert.Equal((AttackGrade.Risky, Engine.Symbolic), (result.Grade, result.Engine));
        Assert.Equal([AttackGrade.Weak, AttackGrade.Strong], result.Undecided.ToArray());
    }

    [Theory]
    [InlineData(AttackerModel.Rewrite, 2)]
    [InlineData(AttackerModel.InsertDelete, 0)]
    public void TheExplicitCheckerConfirmsTheSymbolicAttacker(AttackerModel model, int undecided)
    {
        Problem problem = Supervised(2) with { Attacker = AnyOne with { Model = model } };
        AttackResult result = AttackSynthesiser.Synthesise(problem, new() { Engine = Engine.Symbolic });
        Assert.Equal(undecided, result.Undecided.Length);
        Assert.NotNull(Checker.CheckAttacker(problem, result.Attacker!).RiskyPair);
    }

    [Fact]
    public void TheReplayRejectsAnAttackerThatCannotPlayTheAttack()
    {
        Problem problem = Supervised(2);
        RiskyPair pair = Checker.Check(problem).RiskyPair!;
        Transducer honest = new TransducerBuilder("honest").Initial("0").Build();
        Assert.Throws<CertificationException>(() => AttackerReplay.Certify(new(problem), honest, pair));
    }

    private static Problem Supervised(int doors) => Advisor.Optimum(Doors.Of(doors) with { Attacker = AnyOne }).Supervised!;
}
