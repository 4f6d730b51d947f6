using System.Collections.Immutable;
using Redoubt.Automata;
using Redoubt.Problems;

namespace Redoubt.Tests.Support;

/// <summary>
/// Small seeded problems whose plant moves by itself. Uncontrollable events mostly climb a ladder of states towards the wreck,
/// and commands mostly lead back down, so that forcing and trips often decide the answer.
/// </summary>
internal static class RandomForcing
{
    private const string Wreck = "wreck";

    // These commands only ever lead down the ladder, so they cannot cycle. Trips are made of them.
    private static readonly string[] Descending = ["a", "b"];

    public static Problem Problem(int seed) => Draw(RandomProblems.Seeded(seed));

    /// <summary>The problem of the same seed with a surge, leaks, and single steps down, so that forcing comes in rows.</summary>
    public static Problem Urgent(int seed)
    {
        const string Leak = "w", Surge = "x";
        Random random = RandomProblems.Seeded(~seed);
        Problem problem = Problem(seed);
        Automaton ladder = problem.Plant[0];
        string[] states = [.. Enumerable.Range(0, ladder.StateCount).Select(ladder.StateName)];
        AutomatonBuilder builder = new AutomatonBuilder(ladder.Name).States(states).Events([.. ladder.Alphabet, Leak, Surge])
            .Mark(states.Where((_, state) => state == 0 || ladder.IsMarked(state)));
        foreach (Transition step in ladder.Transitions.Where(step => step.Event != "a"))
            builder.Transition(states[step.Source], step.Event, states[step.Target]);
        for (int state = 1; state < states.Length - 1; state++)
            builder.Transition(states[state], "a", states[state - 1]);
        builder.Transition(states[0], Surge, random.Pick(states[2..^1]));
        foreach (string state in random.Some(states[1..^1], 0.8))
            builder.Transition(state, Leak, Wreck);
        return problem with
        {
            Plant = problem.Plant.SetItem(0, builder.Build()),
            Uncontrollable = [.. problem.Uncontrollable, Leak, Surge],
            Unobservable = problem.Unobservable.Add(Leak),
            Forcible = [.. ladder.Alphabet.Except(problem.Uncontrollable).Except(problem.Unobservable)],
            Preemptible = null,
        };
    }

    /// <summary>The problem of the same seed with a supervisor in service. It may be flawed, but never forces for ever.</summary>
    public static Problem Supervised(int seed)
    {
        Random random = RandomProblems.Seeded(seed);
        Problem problem = RandomSupervisors.Add(Draw(random), random);
        if (problem.Forcible.IsEmpty)
            return problem;

        int part = random.Next(problem.Supervisor.Length);
        Automaton supervisor = problem.Supervisor[part];
        double share = random.Pick([0.5, 0.8, 1]);
        bool[] forcing = new bool[supervisor.StateCount];
        bool descends = problem.Forcible.All(Descending.Contains);
        for (int state = 0; state < forcing.Length; state++)
        {
            // Otherwise a forced command must lead to a later state, or to one that does not force.
            forcing[state] = random.Chance(share);
            forcing[state] &= descends || !problem.Forcible.Any(e =>
                (supervisor.Alphabet.Contains(e) ? supervisor.Next(state, e) : state) is int next && forcing[next]);
        }
        return forcing.Contains(true)
            ? problem with { Supervisor = problem.Supervisor.SetItem(part, supervisor.WithForcing(forcing)) }
            : problem;
    }

    private static Problem Draw(Random random)
    {
        string[] commands = random.Pick<string[]>([["a"], ["a", "b"], ["a", "c"], ["a", "c"], ["a", "b", "c"]]);
        string[] physics = random.Pick<string[]>([["u"], ["u", "v"], ["u", "v"]]);
        string[] events = [.. commands, .. physics];
        var forcible = random.Chance(0.2) ? [] : random.Some(commands, 0.8);
        var unobservable = random.Some(events.Except(forcible), random.Pick([0, 0, 0.2, 0.35]));
        string[] observable = [.. events.Except(unobservable)];

        List<Automaton> plant = [Ladder(random, random.Next(3, 7), commands, physics)], requirements = [];
        List<Damage> damage = [Damage.InStates("G", Wreck)];
        if (random.Chance(0.12))
            plant.Add(RandomProblems.Companion(random, "H", random.Some(events, 0.5)));
        if (random.Chance(0.18))
        {
            requirements.Add(RandomProblems.Companion(random, "R", random.Some(events, 0.5)));
            if (random.Chance(0.5))
                damage.Add(Damage.Violates("R"));
        }

        Attacker attacker = RandomProblems.DrawAttacker(random, observable, commands);
        if (attacker.Rewrites.IsEmpty && random.Chance(0.5))
            attacker = attacker with { Compromised = random.Some(observable, 0.35) };
        if (attacker.Rewrites.IsEmpty && attacker.Compromised is { Length: > 1 } && random.Chance(0.4))
            attacker = attacker with { AtMost = 1 };
        Alarm alarm = random.Pick([Alarm.Disable, Alarm.Halt, Alarm.Trip, Alarm.Trip, Alarm.None]);
        return new Problem
        {
            Plant = [.. plant],
            Requirements = [.. requirements],
            Uncontrollable = [.. physics],
            Unobservable = unobservable,
            Forcible = forcible,
            Preemptible = random.Chance(0.8) ? null : random.Some(physics, 0.6),
            Reaction = random.Next(1, 4),
            Damage = [.. damage],
            Attacker = attacker,
            Alarm = alarm,
            Trip = alarm != Alarm.Trip ? [] : commands.Contains("b") && random.Chance(0.6) ? ["a", "b"] : ["a"],
        };
    }

    private static Automaton Ladder(Random random, int states, string[] commands, string[] physics)
    {
        string[] names = [.. RandomProblems.Numbers(states), Wreck];
        var builder = new AutomatonBuilder("G").States(names).Events([.. commands, .. physics]);
        string[] climbing = [.. physics, .. physics, .. commands.Except(Descending)];
        var taken = new HashSet<(int, string)>();
        void Add(int source, string e, int target)
        {
            if (taken.Add((source, e)))
                builder.Transition(names[source], e, names[target]);
        }

        for (int state = 0; state < states; state++)
            Add(state, random.Pick(climbing), state + 1);
        for (int state = 0; state < states; state++)
        {
            foreach (string e in random.Some(commands, state == states - 1 ? 0.9 : 0.55))
            {
                if (!Descending.Contains(e))
                    Add(state, e, random.Next(states + 1));
                else if (state > 0)
                    Add(state, e, random.Next(state));
            }
            foreach (string e in random.Some(physics, 0.25))
                Add(state, e, random.Next(states + 1));
        }
        ImmutableArray<string> marked = [names[random.Next(states)], .. random.Some(names[..^1], 0.25)];
        return (random.Chance(0.15) ? builder : builder.Mark(marked)).Build();
    }
}
