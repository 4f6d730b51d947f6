using Redoubt.Attacks;
using Redoubt.Automata;
using Redoubt.Paper;
using Redoubt.Problems;
using Redoubt.Synthesis;

namespace Redoubt.Tests.Synthesis;

/// <summary>What the explicit engine does with single constructs, and what it refuses.</summary>
public sealed class DataTests
{
    private static readonly SynthesisOptions Listed = new() { Engine = Engine.Explicit };

    private static readonly Problem Tank = new()
    {
        Variables = [Variable.Range("level", 0, 2).WithAnyInitial()],
        Plant = [Looping("pump", ("fill", "true", "level := level + 1"), ("drain", "level > 0", "level := level - 1"))],
        RequirementInvariants = [Invariant.Always("room", "level < 2")],
        Attacker = Attacker.None,
    };

    [Fact]
    public void ASupervisorBeginsWithTheStartsThatItAllows()
    {
        SynthesisResult result = Synthesiser.Synthesise(Tank, Listed);

        Automaton supervisor = result.Supervisor!;
        Assert.Equal(["start(level=0)", "start(level=1)"],
            supervisor.TransitionsFrom(supervisor.Initial).Select(step => step.Event));
        Assert.Equal((1, 2, new AutomatonSize(2, 2)), ((int)result.StartsRuledOut, (int)result.PlantStates, result.ClosedLoop));
        Assert.True(Starts.UsedBySupervisor(new ResolvedProblem(Tank with { Supervisor = [supervisor] })));
        Assert.Equal(result.ClosedLoop, Synthesiser.Harden(Tank with { Supervisor = [supervisor] }, Listed).ClosedLoop);
    }

    [Fact]
    public void AConditionThatPinsOneStartNeedsNoStartEvent()
    {
        Variable[] wide = [.. Enumerable.Range(0, 40).Select(i => Variable.Range($"v{i}", 0, 999).WithAnyInitial())];
        Problem pinned = Tank with
        {
            Variables = [.. Tank.Variables, .. wide],
            Initial = [$"not (level != 1 or {string.Join(" or ", wide.Select(variable => $"{variable.Name} != 7"))})"],
        };

        Automaton supervisor = Synthesiser.Synthesise(pinned, Listed).Supervisor!;

        Assert.Equal(["drain"], supervisor.TransitionsFrom(supervisor.Initial).Select(step => step.Event));
    }

    [Fact]
    public void ASupervisorsOwnVariableCanStartAsThePlantsDoes()
    {
        var rules = new Rules
        {
            FollowsModel = false,
            Variables = [Variable.Range("seen", 0, 2).WithAnyInitial()],
            Initial = ["seen = level", "level < 2"],
            Guards = [Invariant.Needs("never", "fill", "false"), Invariant.Needs("once", "drain", "seen = 1")],
        };

        SynthesisResult result = Synthesiser.Harden(Tank with { Rules = rules, RequirementInvariants = [] }, Listed);

        Assert.Equal((1, new AutomatonSize(2, 1)), ((int)result.StartsRuledOut, result.ClosedLoop));
    }

    [Fact]
    public void NoStartAndTooManyStartsAreErrors()
    {
        AssertRefused("no initial state", () => Synthesiser.Synthesise(Tank with { Initial = ["level > 2"] }, Listed));
        Variable[] inputs = [.. Enumerable.Range(0, 13).Select(i => Variable.Logical($"in{i}").AsInput())];
        AssertRefused(
            "inputs, which start at any value ('in0', 'in1', 'in2' and 10 more) and from variables with 'initial: any' ('level')",
            () => Synthesiser.Synthesise(Tank with { Variables = [.. Tank.Variables, .. inputs] }, Listed));
    }

    [Fact]
    public void ARunToKeepMustNameItsStart() => AssertRefused("such as 'start(level=0)'",
        () => Synthesiser.Synthesise(Tank, Listed with { Keep = [KeptRuns.Of("runs", [["fill"]])] }));

    [Fact]
    public void TwoResultsAreRefusedOnlyWhereTheyDifferAndAreReached()
    {
        Problem With(params Automaton[] plant) => Tank with { Plant = [.. plant], Initial = ["level = 0"] };
        (string, string, string) fill = ("fill", "level < 1", "level := level + 1");

        AssertRefused("level = 0",
            () => Synthesiser.Synthesise(With(Looping("pump", fill, ("fill", "level = 0", "level := 0"))), Listed));
        AssertRefused("two results",
            () => Synthesiser.Synthesise(With(Looping("A", fill), Looping("B", ("fill", "true", "level := 0"))), Listed));
        Problem harmless = With(
            Looping("A", fill, ("fill", "level = 0", "level := 1"), ("fill", "level = 2", "level := 0"),
                ("fill", "level = 2", "level := 1")),
            Looping("B", ("fill", "true", "level := 1")));
        Assert.Equal(2, Synthesiser.Synthesise(harmless, Listed).PlantStates);
    }

    [Theory]
    [InlineData(60, "d{0} and (d{0} or level = 2)")]
    [InlineData(3000, "d{0} and level >= 0")]
    public void DefinitionsMayShareMuchAndNestDeeply(int depth, string step)
    {
        Problem problem = Tank with
        {
            Definitions = [new("d0", "level < 2"), .. Enumerable.Range(0, depth).Select(i =>
                new Definition($"d{i + 1}", step.Replace("{0}", $"{i}", StringComparison.Ordinal)))],
            RequirementInvariants = [Invariant.Always("room", $"d{depth}")],
        };
        Assert.Equal(new AutomatonSize(2, 2), Synthesiser.Synthesise(problem, Listed).ClosedLoop);
    }

    [Fact]
    public void ACopyThatWouldMoveUnseenIsRefused() => AssertRefused("not observable", () => Synthesiser.Harden(
        Tank with { Unobservable = ["drain"], Rules = new Rules { Guards = [Invariant.Needs("room", "fill", "level = 0")] } },
            Listed));

    [Fact]
    public void ThePapersConstructionRefusesData() => AssertRefused("variables, guards", () => PaperRun.Of(Tank));

    [Fact]
    public void TheDetectorDoesNotFollowThePlantPastDamage()
    {
        var problem = new Problem
        {
            Plant = [Chain("G", "0 a wreck", "wreck c after", "0 x 1", "1 k wreck")],
            Uncontrollable = ["x"],
            Damage = [Damage.InStates("G", "wreck")],
            Attacker = new() { Bound = 2 },
            Detector = Detector.Model,
            Supervisor = [Chain("S", "0 a 1", "1 c 2", "2 k 3", "0 x 3")],
        };
        Assert.Equal(AttackGrade.Weak, AttackSynthesiser.Synthesise(problem).Grade);
        Assert.Equal(AttackGrade.Strong, AttackSynthesiser.Synthesise(problem with { Detector = Detector.Supervisor }).Grade);
    }

    [Fact]
    public void ARunWithAFalseAlarmIsPartOfTheBehaviourInService()
    {
        var problem = new Problem
        {
            Plant = [new AutomatonBuilder("G").Transition("0", "go", "1").Transition("1", "u", "2").Mark("2").Build()],
            Uncontrollable = ["u"],
            Damage = [Damage.Deviation],
            Attacker = Attacker.None,
            Supervisor = [new AutomatonBuilder("S").Transition("0", "go", "1").Events("u").Build()],
        };
        Assert.Equal(new AutomatonSize(3, 2), Synthesiser.Harden(problem).ClosedLoop);
    }

    private static void AssertRefused(string words, Func<object> run) =>
        Assert.Contains(words, Assert.Throws<ProblemException>(run).Message, StringComparison.Ordinal);

    private static Automaton Looping(string name, params (string Event, string Guard, string Updates)[] moves) => moves.Aggregate(
        new AutomatonBuilder(name), (builder, move) =>
            builder.GuardedTransition("on", move.Event, "on", move.Guard, Update.Parse(move.Updates))).Build();

    private static Automaton Chain(string name, params string[] steps) => steps.Select(step => step.Split(' '))
        .Aggregate(new AutomatonBuilder(name), (builder, step) => builder.Transition(step[0], step[1], step[2])).Build();
}
