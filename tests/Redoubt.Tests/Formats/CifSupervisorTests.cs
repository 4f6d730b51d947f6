using Redoubt.Certification;
using Redoubt.Formats;
using Redoubt.Problems;
using Redoubt.Tests.Support;

namespace Redoubt.Tests.Formats;

/// <summary>Supervisors whose names or events CIF does not keep as the problem has them.</summary>
public sealed class CifSupervisorTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("", "door.shut and door.count = 0", CheckVerdict.Resilient)]
    [InlineData("ns", "door.shut and door.count = 0", CheckVerdict.Resilient)]
    [InlineData("site.door", "door.shut and door.count = 0", CheckVerdict.Resilient)]
    [InlineData("ns", "door.count = 0", CheckVerdict.Attackable)]
    public void ASupervisorInANamespaceMentionsTheProblemsOwnPlant(string space, string guard, CheckVerdict verdict)
    {
        const string Plant = """
            plant door:
              disc int[0..1] count = 0;
              location shut: initial; marked; edge .e.open goto ajar;
              location ajar: edge .e.close goto shut;
            end
            plant pump: location: initial; marked; edge .e.vent; end

            """;
        const string Events = "group e: uncontrollable open, close; controllable vent; end\n";
        string problem = folder.Write("plant.cif", Events + Plant + "requirement sealed: .e.vent needs door.shut;");
        string[] groups = space.Split('.', StringSplitOptions.RemoveEmptyEntries);
        string supervisor = folder.Write("sup.cif", Events + string.Concat(groups.Select(name => $"group {name}:\n")) + Plant
            + $"supervisor sup: location: initial; marked; edge .e.vent when {guard}; end\n"
                + string.Concat(groups.Select(_ => "end\n")));
        Problem loaded = ProblemFile.Load(problem, new() { SupervisorFiles = [supervisor], Compromised = [] }, null);
        Assert.Equal(verdict, Checker.Check(loaded).Verdict);
    }

    [Fact]
    public void RulesThatFollowAnInputSurviveAsCif()
    {
        string path = folder.Write("problem.yaml", """
            variables: {key: {type: bool, input: true, initial: false}, dial: {range: [0, 1], input: true, initial: 0}}
            plant: {name: pump, initial: idle, transitions: [[idle, start, running], [running, stop, idle]]}
            requirements: {name: keyed, event: start, needs: key}
            damage: {violates: keyed}
            attacker: {compromised: []}
            supervisor:
              rules: {event: start, needs: turned.twice and key}
              automata:
                name: turned
                initial: never
                transitions: [[never, "key:true", once], [once, "key:true", twice], [twice, "key:true", twice]]
            """);
        Problem problem = ProblemFile.Load(path);
        string saved = folder.Write("rules.cif", "");
        RulesFile.Save(problem.WholeSupervisor, problem, saved);
        CheckResult expected = Checker.Check(problem);
        Assert.Equal(CheckVerdict.Resilient, expected.Verdict);

        // As the problem's supervisor, and as a problem of its own.
        Assert.Equal(expected.ClosedLoop,
            Checker.Check(ProblemFile.Load(path, new() { SupervisorFiles = [saved] }, null)).ClosedLoop);
        Assert.Equal(expected.ClosedLoop, Checker.Check(ProblemFile.Load(saved, new() { Compromised = [] }, null)).ClosedLoop);
        Assert.Single(ProblemFile.Load(saved).Variables, variable => variable.IsInput);
    }
}
