using System.Collections.Immutable;
using Redoubt.Automata;
using Redoubt.Problems;
using Redoubt.Tests.Oracle;

namespace Redoubt.Tests.Support;

/// <summary>
/// Small seeded problems with data, over every construct. Each has an initial state. Invariants and damage are mostly drawn so
/// that the first initial state is safe, and about one problem in thirty may have an event with two results.
/// </summary>
internal sealed class RandomModels
{
    private readonly Random random;
    private readonly List<Variable> variables = [];
    private readonly List<string> locations = [];
    private readonly string[] events;
    private readonly bool careless;
    private ImmutableArray<Definition> definitions = [];
    private Valuation start = Valuation.Empty([]);

    private RandomModels(int seed)
    {
        ulong mixed = (ulong)(seed + 1L) * 0x9E3779B97F4A7C15;
        random = new Random((int)((mixed ^ mixed >> 29) * 0xBF58476D1CE4E5B9 >> 33));
        events = [.. "abcde"[..random.Next(3, 6)].Select(letter => $"{letter}")];
        careless = random.Chance(0.03);
    }

    /// <summary>A problem with no attacker, in which every event is observable.</summary>
    public static Problem Next(int seed) => new RandomModels(seed).Draw();

    /// <summary>The problem of the same seed with an attacker, and perhaps an unobservable event.</summary>
    public static Problem Attacked(int seed)
    {
        var models = new RandomModels(seed);
        return models.WithAttacker(models.Draw(), mayHide: true);
    }

    /// <summary>
    /// The problem of the same seed with an attacker, and with rules or a guarded automaton in service, which may be flawed in
    /// any way. Every event is observable.
    /// </summary>
    public static Problem Supervised(int seed)
    {
        var models = new RandomModels(seed);
        return models.WithSupervisor(models.WithAttacker(models.Draw(), mayHide: false));
    }

    private Problem Draw()
    {
        bool second = random.Chance(0.45), required = random.Chance(0.35);
        int lowest = random.Pick([0, 0, 0, -1, 1]), highest = lowest + random.Next(1, 4);
        Declare(1, Variable.Range("x", lowest, highest, random.Next(lowest, highest + 1)));
        Declare(0.4, Variable.Logical("flag", random.Chance(0.5)));
        Declare(0.25, Variable.Enumeration("mode", ["off", "slow", "fast"], random.Pick(["off", "slow"])));
        Variable[] assignable = [.. variables];
        Declare(0.15, (random.Chance(0.7) ? Variable.Logical("level") : Variable.Range("level", 0, 2)).AsInput());
        Variable[] counter = required && random.Chance(0.5) ? [Declare(1, Variable.Range("n", 0, random.Next(1, 3)))] : [];
        int[] sizes = [random.Next(2, 4), second ? 2 : 0, required ? random.Next(1, 3) : 0];
        foreach (var (name, size) in ((string[])["G", "H", "R"]).Zip(sizes).Where(pair => pair.Second > 0))
        {
            start = start.With(name, "s0");
            locations.AddRange(Enumerable.Range(0, name != "R" || random.Chance(0.5) ? size : 0)
                .Select(state => $"{name}.s{state}"));
        }
        definitions = random.Chance(0.25) ? [new Definition("busy", Condition())] : [];
        start = start with { Definitions = definitions };

        Variable[] ofSecond = second ? [.. random.Some(assignable[1..], 0.6)] : [];
        Automaton[] plant =
        [
            Machine("G", sizes[0], events, 0.7, [.. assignable.Except(careless ? [] : ofSecond)]),
            .. second ? [Machine("H", 2, random.Some(events, 0.5), 0.85, ofSecond)] : Array.Empty<Automaton>(),
        ];
        string[] own = random.Chance(0.1) ? ["r"] : [];
        var problem = new Problem
        {
            Plant = [.. plant],
            Requirements = required ? [Machine("R", sizes[2], [.. random.Some(events, 0.45), .. own], 0.9, counter)] : [],
            Variables = [.. variables],
            Definitions = definitions,
            Uncontrollable = random.Some(events[1..], random.Pick([0, 0.25, 0.4])),
            PlantInvariants = Invariants("physics", 0.15),
            RequirementInvariants = Invariants("rule", 0.35),
            Initial = random.Chance(0.2) ? [Likely(true, 1)] : [],
            Marked = random.Chance(0.25) ? [Likely(true, 0.6)] : [],
            Attacker = Attacker.None,
        };
        return problem with { Damage = DrawDamage(problem) };
    }

    private Variable Declare(double chance, Variable variable)
    {
        if (!random.Chance(chance))
            return variable;
        start = start.With(variable.Name, variable.Initial ?? Valuation.Domain(variable).First());
        variables.Add(random.Chance(0.08) ? variable.WithAnyInitial() : variable);
        return variable;
    }

    private Automaton Machine(string name, int size, IReadOnlyList<string> alphabet, double density, Variable[] assigned)
    {
        string[] states = [.. Enumerable.Range(0, size).Select(state => $"s{state}")];
        var builder = new AutomatonBuilder(name).States(states).Events(alphabet);
        foreach (string state in states)
        {
            foreach (string e in random.Some(alphabet, density))
            {
                string? guard = random.Chance(0.35) ? Condition() : null;
                builder.GuardedTransition(state, e, random.Pick(states), guard is null ? null : Expression.Parse(guard),
                    Updates(assigned));
                if (guard is not null && random.Chance(0.35))
                {
                    builder.GuardedTransition(state, e, random.Pick(states), careless ? Condition() : $"not ({guard})",
                        Updates(assigned));
                }
            }
        }
        if (name is "G" or "H" or "R" && size > 1 && random.Chance(0.08))
            builder.InitialStates("s0", "s1");
        return (name == "D" ? builder.Mark(states[^1])
            : name != "S" && random.Chance(0.6)
                ? builder.Mark([random.Chance(0.7) ? "s0" : states[^1], .. random.Some(states, 0.2)])
            : builder).Build();
    }

    private Update[] Updates(Variable[] assigned) =>
        [.. random.Some(assigned, 0.45).Select(variable => new Update(variable.Name, Value(variable)))];

    private string Value(Variable variable)
    {
        var (name, low, high) = (variable.Name, variable.Lowest, variable.Highest);
        string Constant() => random.Pick([.. Valuation.Domain(variable)]);
        return random.Next(10) switch
        {
            0 => $"if {Atom()} : {Constant()} else {name} end",
            1 or 2 => Constant(),
            _ when variable.Kind == VariableKind.Logical => random.Chance(0.6) ? $"not {name}" : Atom(),
            _ when variable.Kind == VariableKind.Enumeration => Constant(),
            _ => random.Pick([$"{name} + 1", $"{name} - 1", $"min({name} + 1, {high})", $"min({name} + 1, {high})",
                $"max({name} - 1, {low})",
                $"({name} + 1 - ({low})) mod {high - low + 1} + ({low})", $"{low + high} - {name}",
                    $"max({low}, min({high}, {Number()}))"]),
        };
    }

    private string Number()
    {
        string Read() => random.Pick([.. variables.Where(variable => variable.Kind == VariableKind.Range)]).Name;
        return random.Chance(0.7) ? Read() : random.Pick([$"{Read()} + {Read()}", $"2 * {Read()} - 1", $"({Read()} - 2) div 2",
            $"({Read()} - 2) mod 2", $"abs({Read()} - 1)", $"sign({Read()})", $"-{Read()} + 2", $"{Read()} * {Read()}"]);
    }

    private string Atom()
    {
        Variable variable = random.Pick(variables);
        return random.Chance(0.3) ? random.Pick(locations)
            : !definitions.IsEmpty && random.Chance(0.2) ? "busy"
            : variable.Kind == VariableKind.Logical ? variable.Name
            : variable.Kind == VariableKind.Enumeration
                ? $"{variable.Name} {random.Pick(["=", "!="])} {random.Pick(variable.Values)}"
            : $"{Number()} {random.Pick(["=", "!=", "<", "<=", ">", ">="])} {random.Next(variable.Lowest, variable.Highest + 1)}";
    }

    private string Condition(int depth = 2) => depth == 0 || random.Chance(0.55) ? Atom()
        : random.Chance(0.2) ? $"not ({Condition(depth - 1)})"
        : $"({Condition(depth - 1)}) {random.Pick(["and", "and", "or", "or", "=>", "<=>"])} ({Condition(depth - 1)})";

    // With the given chance it has the wanted value in the first initial state, and then in most others.
    private Expression Likely(bool wanted, double chance)
    {
        string core = Condition(1);
        core = random.Chance(chance) && start.Holds(core) != wanted ? $"not ({core})" : core;
        return random.Chance(0.7) ? $"({core}) {(wanted ? "or" : "and")} ({Atom()})" : core;
    }

    private ImmutableArray<Invariant> Invariants(string name, double chance) =>
    [
        .. random.Some(events, chance / 2)
            .Select(e => Invariant.Needs(random.Chance(0.3) ? name : $"{name}-{e}", e, Likely(true, 0.5))),
        .. random.Some([name], chance).Select(one => Invariant.Always(one, Likely(true, name == "physics" ? 1 : 0.93))),
    ];

    private ImmutableArray<Damage> DrawDamage(Problem problem)
    {
        List<Damage> damage = [.. random.Some(problem.RequirementNames, 0.35).Select(Damage.Violates)];
        if (random.Chance(0.55))
            damage.Add(Damage.When(Likely(false, 0.95)));
        if (random.Chance(0.15))
            damage.Add(Damage.InStates("G", "s1").And(random.Pick([.. problem.Plant, .. problem.Requirements]).Name, "s0"));
        if (random.Chance(0.1))
            damage.Add(Damage.Language(Machine("D", 3, random.Some(events, 0.6), 0.7, [])));
        return [.. damage];
    }

    private Problem WithAttacker(Problem problem, bool mayHide)
    {
        ImmutableArray<string> hidden = mayHide && random.Chance(0.3) ? [random.Pick(events)] : [];
        string[] observable = [.. events.Except(hidden), .. variables.SelectMany(variable => variable.Events)];
        string[] controllable = [.. events.Except(problem.Uncontrollable)];
        var attacker = new Attacker
        {
            Compromised = random.Chance(0.15) ? null : random.Some(observable, 0.35),
            Actuators = random.Chance(0.1) ? [random.Pick(controllable)] : [],
            Model = random.Chance(0.2) ? AttackerModel.InsertDelete : AttackerModel.Rewrite,
            Bound = random.Pick([0, 1, 1, 1, 2]),
        };
        return problem with
        {
            Unobservable = hidden,
            Attacker = attacker,
            Alarm = random.Chance(0.4) ? Alarm.Halt : Alarm.Disable
        };
    }

    private Problem WithSupervisor(Problem problem)
    {
        problem = problem with
        {
            Detector = random.Chance(0.25) ? Detector.Model : Detector.Supervisor,
            Damage = random.Chance(0.12) ? [.. problem.Damage, Damage.Deviation] : problem.Damage,
        };
        string[] commands = [.. events.Except(problem.Uncontrollable)];
        if (random.Chance(0.25))
            return problem with { Supervisor = [Machine("S", random.Next(1, 3), random.Some(commands, 0.7), 0.85, [])] };
        ImmutableArray<Expression> initial = random.Chance(0.3) ? [Likely(true, 1)] : [];
        Variable[] own = random.Chance(0.3) ? [Variable.Range("m", 0, 1)] : [];
        variables.AddRange(own);
        start = start.With("m", "0");
        var rules = new Rules
        {
            FollowsModel = random.Chance(0.65),
            Variables = [.. own],
            Automata = own.Length > 0 ? [Machine("S", random.Next(1, 3), random.Some(events, 0.5), 0.95, own)] : [],
            Guards = [.. random.Some(commands, 0.6).Select(e => Invariant.Needs(e, e, Likely(true, 0.5)))],
            Initial = initial,
        };
        return problem with { Rules = rules };
    }
}
