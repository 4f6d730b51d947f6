using System.Collections.Immutable;
using Redoubt.Automata;
using Redoubt.Problems;

namespace Redoubt.Tests.Oracle;

/// <summary>
/// A problem with data written out as a plain one, by brute force, so that the oracles for plain problems can judge it. One
/// plant automaton has every state that any run reaches, and one requirement has the steps that break nothing. Several initial
/// states are entered by the library's start events.
/// </summary>
internal sealed class Unfolding
{
    /// <summary>
    /// The supervisor's state after a command that is on, but that its copy cannot follow. It stands for the alarm.
    /// </summary>
    public const string Lost = "(lost)";

    private const string Wreck = "wreck", Ended = "ended", Before = "before";

    private readonly Problem problem;
    private readonly Automaton[] recognisers;
    private readonly string[] events;
    private readonly Dictionary<string, Valuation> starts = [];
    private readonly Dictionary<string, Valuation> states = [];

    /// <exception cref="TwoResultsException">Some run, of the plant or of the supervisor's copy, meets two results.</exception>
    public Unfolding(Problem problem)
    {
        this.problem = problem;
        recognisers = [.. problem.Damage.OfType<LanguageDamage>().Select(damage => damage.Recogniser)];
        string[] inputs = [.. Inputs.SelectMany(input => Valuation.Domain(input).Select(value => $"{input.Name}:{value}"))];
        events = [.. problem.Plant.Concat(problem.Requirements).SelectMany(automaton => automaton.Alphabet).Distinct(),
            .. inputs];
        ListStarts();
        string initial = starts.Count > 1 ? Before : Name(starts.Values.Single());
        AutomatonBuilder plant = Blank("plant", initial).States(Wreck).Mark(), lawful = Blank("lawful", initial);
        void Add(string source, string e, string target, bool breaks)
        {
            plant.Transition(source, e, target);
            if (!breaks)
                lawful.Transition(source, e, target);
        }
        foreach (var (e, start) in starts.Where(_ => starts.Count > 1))
            Add(Before, e, Name(start), !Obeys(start));
        if (starts.Count == 1 && !Obeys(starts.Values.Single()))
            lawful.Mark();
        Sets.Closure([.. states.Keys], source =>
        {
            plant.Mark(IsMarked(states[source]) ? [source] : []);
            List<string> targets = [];
            foreach (string e in events)
            {
                if (Step(states[source], e, problem.Plant, [.. problem.Requirements, .. recognisers],
                    problem.PlantInvariants) is not { } step)
                {
                    continue;
                }

                string[] broken = [.. step.Broken.Except(recognisers.Select(one => one.Name)), .. problem.RequirementInvariants
                    .Where(needs => needs.Event == e && !states[source].Holds(needs.Condition)).Select(needs => needs.Name)];
                string target = broken.Any(IsHarmful) ? Wreck : step.After is null ? Ended : Name(step.After);
                Add(source, e, target, broken.Length > 0 || !Obeys(step.After!));
                targets.Add(target);
            }
            return targets.Where(states.ContainsKey);
        });
        Plain = new Problem
        {
            Plant = [plant.Build()],
            Requirements = [lawful.Build()],
            Uncontrollable = [.. problem.Uncontrollable, .. inputs],
            Unobservable = problem.Unobservable,
            Damage = [Damage.InStates("plant", Wreck), .. problem.Damage.Intersect([Damage.Deviation])],
            Attacker =
                problem.Attacker with { Compromised = problem.Attacker.Compromised ?? [.. events.Except(problem.Unobservable)] },
            Alarm = problem.Alarm,
            Detector = problem.Detector,
            Supervisor = problem.SupervisorHasData ? [Copy(problem.WholeSupervisor)] : problem.Supervisor,
        };
    }

    public Problem Plain { get; }

    public int StartCount => starts.Count;

    private IEnumerable<Variable> Inputs => problem.Variables.Where(variable => variable.IsInput);

    /// <summary>A state of the plain plant without its recognisers; null for one that stands for no valuation.</summary>
    public string? WithoutRecognisers(string state) => states.TryGetValue(state, out Valuation? known)
        ? $"{known with { Values = known.Values.RemoveRange(recognisers.Select(one => one.Name)) }}"
        : null;

    private AutomatonBuilder Blank(string name, string initial) =>
        new AutomatonBuilder(name).Initial(initial).Events(events).Events(starts.Count > 1 ? starts.Keys : []);

    private void ListStarts()
    {
        (string Name, IEnumerable<string> Values)[] choices =
        [
            .. problem.Variables.Select(variable =>
                (variable.Name, variable.Initial is { } only ? [only] : Valuation.Domain(variable))),
            .. problem.Plant.Concat(problem.Requirements).Concat(recognisers)
                .Select(one => (one.Name, one.InitialStates.Select(one.StateName))),
        ];
        Valuation[] all = [.. choices.Aggregate((IEnumerable<Valuation>)[Valuation.Empty(problem.Definitions)],
                (partial, choice) => partial.SelectMany(state => choice.Values.Select(value => state.With(choice.Name, value))))
            .Where(state => problem.Initial.All(state.Holds) && Keeps(state, null, problem.PlantInvariants))];
        string[] varying = [.. choices.Select(choice => choice.Name)
            .Where(name => all.Any(state => state[name] != all[0][name]))];
        foreach (Valuation start in all)
            starts[$"start({string.Join(',', varying.Select(name => $"{name}={start[name]}"))})"] = start;
    }

    private string Name(Valuation state)
    {
        bool damaged = problem.Damage.Any(damage => damage switch
        {
            ConditionDamage test => state.Holds(test.Condition),
            StateDamage at => at.Conditions.All(condition => condition.States.Contains(state[condition.Automaton])),
            ViolationDamage violation =>
                !Keeps(state, null, problem.RequirementInvariants.Where(one => one.Name == violation.Requirement)),
            LanguageDamage language => IsMarked(state, language.Recogniser),
            _ => false,
        });
        if (!damaged)
            states[$"{state}"] = state;
        return damaged ? Wreck : $"{state}";
    }

    private bool IsHarmful(string requirement) =>
        problem.Damage.OfType<ViolationDamage>().Any(one => one.Requirement == requirement);

    private bool Obeys(Valuation state) => Keeps(state, null, problem.RequirementInvariants);

    private static bool Keeps(Valuation state, string? e, IEnumerable<Invariant> invariants) =>
        invariants.All(invariant => invariant.Event != e || state.Holds(invariant.Condition));

    private bool IsMarked(Valuation state) =>
        problem.Marked.All(state.Holds)
            && problem.Plant.Concat(problem.Requirements).All(automaton => IsMarked(state, automaton));

    private static bool IsMarked(Valuation state, Automaton automaton) =>
        automaton.FindState(state[automaton.Name]) is int location && automaton.IsMarked(location);

    // Null if the event is not possible. Broken has the automata with no move and the variables that left their range.
    private Result? Step(Valuation state, string e, IEnumerable<Automaton> blocking, Automaton[] watching,
        ImmutableArray<Invariant> invariants)
    {
        List<Way> ways = Keeps(state, e, invariants) ? [new Way([], [])] : [];
        if (e.Split(':') is [var input, var value] && state.Values.ContainsKey(input))
            ways = state[input] == value ? [] : [.. ways.Select(way => way with { Changes = [(input, value)] })];
        foreach (Automaton part in blocking.Concat(watching)
            .Where(part => part.Alphabet.Contains(e) && state[part.Name] != Valuation.Gone))
        {
            GuardedTransition[] moves = [.. part.GuardedTransitions
                .Where(move => part.StateName(move.Source) == state[part.Name] && move.Event == e && state.Holds(move.Guard))];
            ways = moves.Length == 0 && watching.Contains(part)
                ? [.. ways.Select(way => new Way([.. way.Changes, (part.Name, Valuation.Gone)], [.. way.Broken, part.Name]))]
                : [.. from way in ways from move in moves select way with
                {
                    Changes = [.. way.Changes, (part.Name, part.StateName(move.Target)),
                        .. move.Updates.Select(update => (update.Variable, state.Value(update.Value)))],
                }];
        }
        Result[] results = [.. ways.Select(way => Take(state, way))
            .Where(result => result.After is null || Keeps(result.After, null, invariants))
            .DistinctBy(result => $"{result.After} {string.Join(' ', result.Broken)}")];
        return results.Length <= 1 ? results.FirstOrDefault() : throw new TwoResultsException();
    }

    private Result Take(Valuation state, Way way)
    {
        if (way.Changes.Distinct().CountBy(change => change.Name).Any(entry => entry.Value > 1))
            throw new TwoResultsException();
        Valuation after = way.Changes.Aggregate(state, (partial, change) => partial.With(change.Name, change.Value));
        string[] overflowed = [.. problem.Variables.Concat(problem.WholeSupervisor.Variables)
            .Where(variable => after.Values.TryGetValue(variable.Name, out string? value)
                && !Valuation.Domain(variable).Contains(value))
            .Select(variable => variable.Name)];
        return new Result(overflowed.Length > 0 ? null : after, [.. way.Broken, .. overflowed]);
    }

    // A supervisor with data, with its own copy of what it follows.
    private Automaton Copy(Rules rules)
    {
        Automaton[] parts = [.. problem.Plant, .. problem.Requirements];
        HashSet<string> followed = rules.FollowsModel
            ? [.. parts.Select(part => part.Name), .. problem.Variables.Select(one => one.Name)]
            : Sets.Closure([.. rules.Automata.SelectMany(Names), .. rules.Guards.SelectMany(guard => Names(guard.Condition))],
                name =>
                parts.Where(part => part.Name == name).SelectMany(Names)
                    .Concat(parts.Where(part => Assigned(part).Contains(name)).Select(part => part.Name)));
        Automaton[] moving = [.. parts.Where(part => followed.Contains(part.Name)), .. rules.Automata];
        ImmutableArray<Invariant> invariants = rules.FollowsModel
            ? [.. rules.Guards, .. problem.PlantInvariants, .. problem.RequirementInvariants] : rules.Guards;
        string[] alphabet =
            [.. events.Where(e => moving.Any(part => part.Alphabet.Contains(e)) || invariants.Any(one => one.Event == e)
            || (e.Contains(':', StringComparison.Ordinal) && followed.Contains(e.Split(':')[0])))];
        Dictionary<string, Valuation> copies = [];
        string Known(Valuation copy) => $"{copies[$"{copy}"] = copy}";
        Valuation Enter(Valuation start) => start with
        {
            Values = start.Values.RemoveRange(start.Values.Keys.Except(followed))
                .AddRange(rules.Variables.Select(own => KeyValuePair.Create(own.Name, own.Initial!)))
                .AddRange(rules.Automata.Select(own => KeyValuePair.Create(own.Name, own.StateName(own.Initial)))),
        };
        var builder = new AutomatonBuilder("supervisor").Initial(starts.Count > 1 ? Before : Known(Enter(starts.Values.Single())))
            .Events(alphabet);
        bool StartsWell(Valuation start) => rules.Initial.All(start.Holds) && Keeps(Enter(start), null, invariants);
        foreach (var (e, start) in starts.Where(_ => starts.Count > 1))
        {
            builder.Events(e);
            if (starts.Values.Any(StartsWell) ? StartsWell(start) : rules.Initial.All(start.Holds))
                builder.Transition(Before, e, Known(Enter(start)));
        }
        Sets.Closure([.. copies.Keys], source =>
        {
            List<string> targets = [];
            foreach (string e in alphabet)
            {
                Result? step = Step(copies[source], e, moving, [], invariants);
                if (step is { After: null } && !rules.FollowsModel && !problem.Uncontrollable.Contains(e)
                    && !rules.Variables.Any(own => step.Broken.Contains(own.Name)))
                {
                    builder.Transition(source, e, Lost);
                }
                if (step is not { After: { } after })
                    continue;
                targets.Add(Known(after));
                builder.Transition(source, e, targets[^1]);
            }
            return targets;
        });
        return builder.Build();
    }

    private static IEnumerable<string> Assigned(Automaton part) =>
        part.GuardedTransitions.SelectMany(move => move.Updates).Select(update => update.Variable);

    private IEnumerable<string> Names(Automaton part) => part.GuardedTransitions
        .SelectMany(move => move.Updates.Select(update => update.Value).Append(move.Guard ?? Expression.True)).SelectMany(Names)
            .Concat(Assigned(part));

    private IEnumerable<string> Names(Expression expression) =>
        expression.Path.Take(1).Concat(expression.Operands.SelectMany(Names))
        .Concat(problem.Definitions.Where(definition => expression.Path.SequenceEqual([definition.Name]))
            .SelectMany(definition => Names(definition.Value)));

    private sealed record Way((string Name, string Value)[] Changes, string[] Broken);

    /// <summary><paramref name="After"/> is null if an update left its range.</summary>
    private sealed record Result(Valuation? After, string[] Broken);
}

/// <summary>An event has two results in a state of an <see cref="Unfolding"/>.</summary>
internal sealed class TwoResultsException : Exception;
