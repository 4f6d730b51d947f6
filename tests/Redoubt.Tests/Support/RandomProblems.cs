using System.Collections.Immutable;
using Redoubt.Automata;
using Redoubt.Problems;

namespace Redoubt.Tests.Support;

/// <summary>
/// Small seeded problems over all options. Purely random automata are nearly always hopeless or harmless, so the plant is a
/// connected body with a few controllable steps into damage, by events that are useful elsewhere: then what the
/// supervisor believes decides the answer.
/// </summary>
internal static class RandomProblems
{
    private const string Wreck = "wreck";

    public static Problem Problem(int seed) => Draw(Seeded(seed));

    /// <summary>The problem of the same seed with a supervisor in service, which may be flawed in any way.</summary>
    public static Problem Supervised(int seed)
    {
        Random random = Seeded(seed);
        return RandomSupervisors.Add(Draw(random), random);
    }

    public static bool Chance(this Random random, double probability) => random.NextDouble() < probability;

    public static T Pick<T>(this Random random, IReadOnlyList<T> items) => items[random.Next(items.Count)];

    public static ImmutableArray<T> Some<T>(this Random random, IEnumerable<T> items, double probability) =>
        [.. items.Where(_ => random.Chance(probability))];

    /// <summary>
    /// An automaton with states "0", "1"... that has each possible transition with probability <paramref name="density"/>.
    /// </summary>
    public static AutomatonBuilder Scatter(this Random random, string name, int states,
        IReadOnlyList<string> events, double density)
    {
        var builder = new AutomatonBuilder(name).States(Numbers(states)).Events(events);
        for (int state = 0; state < states; state++)
        {
            foreach (string e in random.Some(events, density))
                builder.Transition($"{state}", e, $"{random.Next(states)}");
        }
        return builder;
    }

    // Neighbouring seeds give System.Random correlated streams.
    public static Random Seeded(int seed)
    {
        ulong mixed = (ulong)seed * 0x9E3779B97F4A7C15;
        return new Random((int)((mixed ^ mixed >> 29) * 0xBF58476D1CE4E5B9 >> 33));
    }

    public static string[] Numbers(int count) => [.. Enumerable.Range(0, count).Select(number => $"{number}")];

    private static Problem Draw(Random random)
    {
        string[] events = [.. "abcde"[..random.Pick([2, 3, 3, 3, 4, 4, 4, 5])].Select(letter => $"{letter}")];
        var uncontrollable = random.Some(events[1..], random.Pick([0, 0.3, 0.5]));
        var unobservable = random.Some(events[..^1], random.Pick([0, 0, 0.25, 0.4]));
        string[] controllable = [.. events.Except(uncontrollable)];
        bool twoPlants = random.Chance(0.2);
        int states = twoPlants ? random.Next(2, 4) : random.Next(2, 8);

        List<Automaton> plant = [Body(random, states, events, controllable)], requirements = [];
        List<Damage> damage = random.Chance(0.93) ? [Damage.InStates("G", Wreck)] : [];
        if (twoPlants)
        {
            plant.Add(Companion(random, "H", random.Some(events, 0.6)));
            if (random.Chance(0.5))
                damage.Add(Damage.InStates("G", $"{random.Next(states)}").And("H", "1"));
        }
        if (random.Chance(0.25))
        {
            string[] own = events.Length < 5 && random.Chance(0.15) ? ["r"] : [];
            requirements.Add(Companion(random, "R", [.. random.Some(events, 0.5), .. own]));
            events = [.. events, .. own];
            if (random.Chance(0.5))
                damage.Add(Damage.Violates("R"));
            else if (random.Chance(0.5))
                damage.Add(Damage.InStates("R", "1").And("G", $"{random.Next(states)}"));
        }
        if (random.Chance(0.15))
            damage.Add(Damage.Language(random.Scatter("D", 3, random.Some(events, 0.7), 0.75).Mark("2").Build()));

        return new Problem
        {
            Plant = [.. plant],
            Requirements = [.. requirements],
            Uncontrollable = uncontrollable,
            Unobservable = unobservable,
            Damage = [.. damage],
            Attacker = DrawAttacker(random, [.. events.Except(unobservable)], controllable),
            Alarm = random.Chance(0.4) ? Alarm.Halt : Alarm.Disable,
        };
    }

    private static Automaton Body(Random random, int states, string[] events, string[] controllable)
    {
        var builder = new AutomatonBuilder("G").States([.. Numbers(states), Wreck]).Events(events);
        var taken = new HashSet<(int, string)>();
        bool TryAdd(int source, string e, string target) =>
            taken.Add((source, e)) && builder.Transition($"{source}", e, target) is not null;

        for (int state = 1; state < states; state++)
        {
            while (!TryAdd(random.Next(Math.Max(0, state - 3), state), random.Pick(events), $"{state}"))
            {
                // The previous state has no transition yet, so a free place exists.
            }
        }
        for (int traps = random.Next(1, 2 + states / 2); traps > 0; traps--)
            TryAdd(random.Next(states), random.Pick(random.Chance(0.88) ? controllable : events), Wreck);
        double density = random.Pick([0.2, 0.35, 0.5]);
        for (int state = 0; state < states; state++)
        {
            foreach (string e in random.Some(events, density))
                TryAdd(state, e, $"{random.Next(states)}");
        }

        if (random.Chance(0.1))
            return builder.Build();
        builder.Mark([$"{states - 1}", .. random.Some(Numbers(states)[1..], 0.25)]);
        return (random.Chance(0.3) ? builder.Mark("0") : builder).Build();
    }

    public static Automaton Companion(Random random, string name, IReadOnlyList<string> events)
    {
        AutomatonBuilder builder = random.Scatter(name, 2, events, 0.8);
        return (random.Chance(0.3) ? builder.Mark("0") : builder).Build();
    }

    public static Attacker DrawAttacker(Random random, string[] observable, string[] controllable)
    {
        if (random.Chance(0.08))
            return Attacker.None;
        ImmutableArray<string>? listed = random.Chance(0.4) ? null : random.Some(observable, 0.65);
        var attacker = new Attacker { Compromised = listed, Actuators = random.Chance(0.12) ? [random.Pick(controllable)] : [] };
        if (random.Chance(0.2))
            return attacker with { Model = AttackerModel.InsertDelete };

        ImmutableArray<string> compromised = listed ?? [.. observable];
        ImmutableArray<string> Burst() => [.. Enumerable.Range(0, random.Next(4)).Select(_ => random.Pick(compromised))];
        Rewrite Listing(string e) => new(e, [.. Enumerable.Range(0, random.Next(3)).Select(_ => Burst())]);
        return attacker with
        {
            Bound = random.Pick([0, 1, 1, 1, 2, 2, Attacker.Unbounded]),
            Rewrites = random.Chance(0.25) ? [.. random.Some(compromised, 0.7).Select(Listing)] : [],
        };
    }
}
