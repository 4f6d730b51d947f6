using Redoubt.Attacks;
using Redoubt.Automata;
using Redoubt.Problems;
using Redoubt.Tests.Support;
using static Redoubt.Tests.Certification.Sketch;

namespace Redoubt.Tests.Attacks;

public class AttackSynthesiserTests
{
    // The plant is in 1 or 2 and never shows which. Reporting 'a' opens the way to damage from 1, and 'b' that from 2.
    private static readonly Problem TwoDoors = new()
    {
        Plant = [Parse("g", "0 u 1, 0 v 2, 1 t 1, 2 t 2, 1 x bad, 2 y bad").Events(["a", "b"]).Build()],
        Uncontrollable = ["u", "v", "t"],
        Unobservable = ["u", "v"],
        Damage = [Damage.InStates("g", "bad")],
        Supervisor = [Parse("s", "s t s, s a sx, s b sy, sx t s, sy t s, sx x sx, sy y sy").Build()],
        Attacker = new() { Compromised = ["t", "a", "b"] },
    };

    [Theory]
    [MemberData(nameof(KnownCases.Named), "attack", MemberType = typeof(KnownCases))]
    public void ANamedCaseHasItsGrade(string name, string answer) => AssertGrade(answer, KnownCases.Load(name));

    [Fact]
    public void TheRandomCasesHaveTheirGrades()
    {
        var cases = KnownCases.Random("attack").ToList();
        Assert.NotEmpty(cases);
        Assert.All(cases, c => AssertGrade(c.Answer, c.Problem));
    }

    [Fact]
    public void AStrongAttackerCanNeedMemoryBeyondItsEstimate()
    {
        AttackResult result = AttackSynthesiser.Synthesise(TwoDoors);

        // Two states lead the supervisor back to the same estimate, and from there it must be told 'a' and 'b' in turn.
        Assert.Equal(AttackGrade.Strong, result.Grade);
        Assert.InRange(result.Attacker!.StateCount, 4, int.MaxValue);
        Assert.Superset(new HashSet<string> { "a", "b" }, result.Attacker.Moves.SelectMany(move => move.Reported).ToHashSet());
    }

    [Fact]
    public void DeterminisingKeepsToTheGivenMovesAndMayAddMemory()
    {
        TransducerBuilder menu = new TransducerBuilder("menu").Move("s", "t", ["a"], "open").Move("open", "t", ["t"], "s");
        Assert.Equal(AttackGrade.Weak, AttackSynthesiser.Determinise(TwoDoors, menu.Build()).Grade);

        AttackResult result = AttackSynthesiser.Determinise(TwoDoors, menu.Move("s", "t", ["b"], "open").Build());
        Assert.Equal((AttackGrade.Strong, true), (result.Grade, result.Attacker!.IsDeterministic));
        Assert.Throws<ProblemException>(() => AttackSynthesiser.Determinise(TwoDoors, menu.Move("s", "t", ["x"], "s").Build()));
    }

    [Fact]
    public void ALimitLeavesTheGradeOpen()
    {
        AttackResult cancelled = AttackSynthesiser.Synthesise(Tank, null, new CancellationToken(true));
        AttackResult late = AttackSynthesiser.Synthesise(Tank, new() { TimeLimit = TimeSpan.Zero });
        AttackResult cut = AttackSynthesiser.Determinise(
            Tank, new TransducerBuilder("a").Initial("0").Build(), new() { TimeLimit = TimeSpan.Zero });

        Assert.Equal((null, Limit.Cancelled), (cancelled.Grade, cancelled.Limit));
        Assert.Equal((null, Limit.Time), (late.Grade, late.Limit));
        Assert.Equal((null, Limit.Time), (cut.Grade, cut.Limit));
    }

    private static void AssertGrade(string answer, Problem problem) =>
        Assert.Equal(answer, $"{AttackSynthesiser.Synthesise(problem).Grade}", ignoreCase: true);
}
