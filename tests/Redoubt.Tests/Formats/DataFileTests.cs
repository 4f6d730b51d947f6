using Redoubt.Automata;
using Redoubt.Formats;
using Redoubt.Problems;

namespace Redoubt.Tests.Formats;

/// <summary>Variables, guards, conditions and rules in JSON and YAML.</summary>
public sealed class DataFileTests : IDisposable
{
    private const string Pump = """
        variables: {level: {range: [0, 10], initial: 5}, mode: [auto, manual]}
        plant:
          - name: pump
            initial: idle
            transitions:
              - [idle, start, running]
              - {from: running, event: fall, when: level > 0, do: level := level - 1}

        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("      - {from: idle, event: a, when: min(level, 3) > 1}", 8, "Put the whole expression in double quotes")]
    [InlineData("      - {from: idle, event: a, do: level := 1, mode := auto}", 8, "Put the whole expression in double quotes")]
    [InlineData("definitions: {least: min(level, 3)}", 8, "Put the whole expression in double quotes")]
    [InlineData("initial: [min(level, 3) > 1]", 8, "Put the whole expression in double quotes")]
    [InlineData("damage: [{when: max(1, level) = 1}]", 8, "Put the whole expression in double quotes")]
    [InlineData("      - {from: idle, event: a, when: 1 < levle}", 8, "column 5: unknown name 'levle'. Did you mean 'level'?")]
    [InlineData("      - {from: idle, event: a, when: level == 1}", 8, "column 7: write '=' to compare")]
    [InlineData("      - {from: idle, event: a, when: level}", 8, "is a number, but a condition is needed")]
    [InlineData("      - {from: idle, event: a, do: levl := 1}", 8, "Did you mean 'level'?")]
    [InlineData("      - {from: idle, event: a, whn: true}", 8, "Did you mean 'when'?")]
    [InlineData("      - {event: a}", 8, "has no 'from'")]
    [InlineData("  - initial: 0\n    transitions:\n      - [0, a, 1]\n      - {from: 0, event: a}", 11, "nondeterministic")]
    [InlineData("requirements:\n  - {event: strat, needs: true}", 9, "Did you mean 'start'?")]
    [InlineData("requirements:\n  - {needs: true}", 9, "either {event")]
    [InlineData("requirements:\n  - {always: mode = atuo}", 9, "Did you mean 'auto'?")]
    [InlineData("definitions:\n  a: b\n  b: a", 9, "depends on itself")]
    [InlineData("definitions:\n  level: 1", 9, "both a variable and a definition")]
    [InlineData("damage:\n  - when: pump.runing", 9, "Did you mean 'pump.running'?")]
    [InlineData("damage:\n  - violates: levl", 9, "Did you mean 'level'?")]
    [InlineData("supervisor:\n  rules:\n    - {event: start, needs: lvel > 1}", 10, "Did you mean 'level'?")]
    public void ErrorsNameTheLineAndTheCause(string tail, int line, string message) =>
        scratch.AssertRefused("p.yaml", Pump + tail, line, message);

    [Theory]
    [InlineData("bool", VariableKind.Logical, 2, "false")]
    [InlineData("{type: bool, initial: true}", VariableKind.Logical, 2, "true")]
    [InlineData("{initial: true}", VariableKind.Logical, 2, "true")]
    [InlineData("{type: bool, input: true}", VariableKind.Logical, 2, null)]
    [InlineData("-2..3", VariableKind.Range, 6, "0")]
    [InlineData("int[1..3]", VariableKind.Range, 3, "1")]
    [InlineData("[0, 10]", VariableKind.Range, 11, "0")]
    [InlineData("{values: [1, 2, 3], initial: 3}", VariableKind.Range, 3, "3")]
    [InlineData("{range: [0, 3], initial: any}", VariableKind.Range, 4, null)]
    [InlineData("{type: enum, values: [1, 2]}", VariableKind.Enumeration, 2, "1")]
    [InlineData("{values: [some, any], initial: any}", VariableKind.Enumeration, 2, "any")]
    [InlineData("{values: [some, any], initial: [some, any]}", VariableKind.Enumeration, 2, null)]
    public void VariablesAreReadAsMeantAndSurviveSaving(string text, VariableKind kind, int size, string? initial)
    {
        Problem problem = scratch.Load($"variables:\n  x: {text}\nplant: {{initial: s}}");
        foreach (Variable x in (Variable[])[problem.Variables[0], Saved(problem).Variables[0]])
            Assert.Equal((kind, size, initial), (x.Kind, x.Size, x.Initial));
        Assert.Empty(problem.Initial);
    }

    [Theory]
    [InlineData("int", "Write bool, {range")]
    [InlineData("{range: [3, 1]}", "is empty")]
    [InlineData("{range: [0, 1.5]}", "two whole numbers")]
    [InlineData("{range: [0, 3], initial: 4}", "from 0 to 3")]
    [InlineData("{values: [auto], initial: atuo}", "Did you mean 'auto'?")]
    [InlineData("{range: [0, 3], values: [a]}", "two types")]
    [InlineData("{input: true}", "no type")]
    public void BadVariablesAreRefused(string text, string message) =>
        scratch.AssertRefused("p.yaml", $"variables:\n  x: {text}\nplant: {{initial: s}}", 2, message);

    [Fact]
    public void InputEventsAreKnownAndUncontrollable()
    {
        const string Text = "variables: {key: {type: bool, input: true, initial: false}}\nattacker: {compromised: ['key:*']}\n";
        Problem problem = scratch.Load(Text);
        Assert.Equal(["key:false", "key:true"], problem.Attacker.Compromised!.Value.AsEnumerable());
        Assert.Equal(["key:false", "key:true"], problem.Uncontrollable.AsEnumerable());
        Assert.Equal("key = false", $"{Assert.Single(problem.Initial)}");
        scratch.AssertRefused("p.yaml", Text + "events: {controllable: ['key:true']}", null, "sets an input");
    }

    [Fact]
    public void APatternOfViolationsSkipsVariablesThatStayInRange()
    {
        Problem problem = scratch.Load(Pump + """
                  - {from: [idle, running], event: [a, b], do: {mode: manual}}
            requirements: [{name: r, event: [start, "f*"], needs: [level > 1, mode = auto]}]
            damage: {violates: "*"}
            """);
        Assert.Equal(["r", "level"], problem.Damage.Cast<ViolationDamage>().Select(damage => damage.Requirement));
        Assert.Equal(["start", "fall"], problem.RequirementInvariants.Select(invariant => invariant.Event));
        Assert.Equal(6, problem.Plant[0].TransitionCount);
    }

    [Fact]
    public void EverythingSurvivesSaving()
    {
        Automaton gate = new AutomatonBuilder("gate A").InitialStates("shut", "wide open").Mark("shut")
            .GuardedTransition(
                "shut", "open", "wide open", "mode = 'auto'", Update.Parse("auto := min(auto + 1, 2), mode := off"))
            .Transition("wide open", "close", "shut").Build();
        var problem = new Problem
        {
            Plant = [gate],
            Variables = [Variable.Enumeration("mode", ["auto", "off"]), Variable.Range("auto", -1, 2)],
            Definitions = [new("open", Expression.In("gate A", "wide open"))],
            PlantInvariants = [Invariant.Always("p", "auto >= 0")],
            RequirementInvariants = [Invariant.Needs("r", "close", "if open: auto > 0 else true end")],
            Initial = ["not open or auto = 0"],
            Marked = ["auto < 2"],
            Damage = [Damage.When("open").Named("draught"), Damage.Violates("auto").Named("worn"), Damage.Deviation.Named("odd")],
            Rules = Rules(),
        };
        Problem read = Saved(problem);
        Assert.Equal(Describe(problem), Describe(read));
        Assert.Equal(Describe(problem.Rules), Describe(read.Rules!));
    }

    [Theory]
    [InlineData("r.json")]
    [InlineData("r.yaml")]
    public void RulesSurviveSavingAndLoadAsTheSupervisor(string name)
    {
        RulesFile.Save(Rules(), scratch.Load(Pump), scratch.PathOf(name));
        Assert.Equal(Describe(Rules()), Describe(RulesFile.Load(scratch.PathOf(name))));

        string text = Pump + "      - [idle, open, idle]\n      - [idle, close, idle]\n";
        Assert.Equal(Describe(Rules()), Describe(scratch.Load(text + $"supervisor: {{file: {name}}}").Rules!));
        Assert.Equal(Describe(Rules()), Describe(scratch.Load(text, new() { SupervisorFiles = [scratch.PathOf(name)] }).Rules!));
    }

    [Fact]
    public void RulesWithNoConditionAreStillASupervisor()
    {
        RulesFile.Save(new Rules(), scratch.Load(Pump), scratch.PathOf("r.json"));
        Assert.True(scratch.Load(Pump + "supervisor: {file: r.json}").Rules!.FollowsModel);
    }

    [Fact]
    public void WrittenRulesFollowOnlyWhatTheyMentionUnlessTheySayOtherwise()
    {
        Assert.False(scratch.Load(Pump + "supervisor: {rules: [{event: start, needs: level > 1}]}").Rules!.FollowsModel);
        Assert.False(scratch.Load(Pump + "supervisor: [{event: start, needs: level > 1}]").Rules!.FollowsModel);
    }

    [Fact]
    public void ALongChainOfDefinitionsLoads()
    {
        const int Count = 20_000;
        var rules = new Rules
        {
            Guards = [Invariant.Needs("start", "start", $"d{Count - 1}")],
            Definitions =
                [.. Enumerable.Range(0, Count).Select(i => new Definition($"d{i}", i == 0 ? "level > 1" : $"not d{i - 1}"))],
        };
        RulesFile.Save(rules, scratch.Load(Pump), scratch.PathOf("r.json"));
        Assert.Equal(Count, scratch.Load(Pump + "supervisor: {file: r.json}").Rules!.Definitions.Length);
    }

    [Fact]
    public void OtherFormatsRefuseRules()
    {
        var error = Assert.Throws<InputException>(() => RulesFile.Save(Rules(), scratch.Load(Pump), scratch.PathOf("r.fsm")));
        Assert.Contains("A .fsm file cannot hold a supervisor's rules", error.Message, StringComparison.Ordinal);
        scratch.AssertRefused("r.yaml", "rules: []", null, "with no plant");
    }

    [Theory]
    [InlineData("a.json")]
    [InlineData("a.yaml")]
    public void AnAutomatonKeepsItsGuards(string name)
    {
        Automaton pump = scratch.Load(Pump).Plant[0];
        AutomatonFile.Save(pump, scratch.PathOf(name));
        Assert.Equal(Describe(pump), Describe(AutomatonFile.Load(scratch.PathOf(name))));
        Assert.Throws<InputException>(() => AutomatonFile.Save(pump, scratch.PathOf("a.fsm")));
    }

    private static Rules Rules() => new()
    {
        Name = "own: rules",
        Guards =
            [Invariant.Needs("open", "open", "few"), Invariant.Needs("other", "close", "true"), Invariant.Always("a", "n < 3")],
        Definitions = [new("few", "n < 2")],
        Variables = [Variable.Range("n", 0, 3)],
        Automata = [new AutomatonBuilder("count").GuardedTransition("s", "open", "s", null, Update.Parse("n := n + 1")).Build()],
        Initial = ["mode != 'auto' or few"],
        Marked = ["n = 0"],
        Order = ["n", "count"],
    };

    private static string Lines<T>(IEnumerable<T> items) => string.Join('\n', items);

    // Quotes around a literal are a matter of spelling: the problem would not load if they were missing where needed.
    private static string Text(Expression? expression) => expression is null ? "" : ExpressionPrinter.Plain.Print(expression);

    private static string Describe(Automaton a) => $"{a.Name} {Lines(a.InitialStates)} {Scratch.Describe(a)}" + Lines(
        a.GuardedTransitions.Select(
            t => Text(t.Guard) + Lines(t.Updates.Select(update => update.Variable + Text(update.Value)))));

    private static string Describe(Variable v) =>
        $"{v.Name} {v.Kind} {v.Lowest} {v.Highest} {Lines(v.Values)} {v.Initial} {v.IsInput}";

    private static string Describe(Invariant i) => $"{i.Name} {i.Event} {Text(i.Condition)}";

    private static string Describe(Rules r) => string.Join(
        '|', r.Name, r.FollowsModel, Lines(r.Guards.Select(Describe)), Lines(r.Definitions.Select(d => d.Name + Text(d.Value))),
        Lines(r.Variables.Select(Describe)), Lines(r.Automata.Select(Describe)), Lines(r.Initial.Select(Text)),
        Lines(r.Marked.Select(Text)), Lines(r.Order));

    private static string Describe(Problem p) => string.Join(
        '|', Lines(p.Plant.Select(Describe)), Lines(p.Variables.Select(Describe)),
            Lines(p.Definitions.Select(d => d.Name + Text(d.Value))),
        Lines(p.PlantInvariants.Select(Describe)), Lines(p.RequirementInvariants.Select(Describe)), Lines(p.Initial.Select(Text)),
        Lines(p.Marked.Select(Text)), Lines(new ResolvedProblem(p).Model.Hazards.Select(hazard => hazard.Name + hazard.Text)));

    private Problem Saved(Problem problem)
    {
        ProblemFile.Save(problem, scratch.PathOf("saved.json"));
        return ProblemFile.Load(scratch.PathOf("saved.json"));
    }
}
