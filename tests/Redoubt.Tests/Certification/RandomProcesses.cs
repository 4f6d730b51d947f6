using Redoubt.Automata;
using Redoubt.Problems;
using Redoubt.Tests.Support;

namespace Redoubt.Tests.Certification;

/// <summary>Seeded problems with data, forcing and all four alarms, under a supervisor in service.</summary>
internal static class RandomProcesses
{
    public static Problem Next(int seed)
    {
        var random = new Random(seed);
        return (seed % 4) switch
        {
            0 => RandomForcing.Supervised(seed),
            1 => Hastened(RandomModels.Supervised(seed), random),
            2 when RandomInterlocks.Next(seed) is { } interlock =>
                Hastened(SymbolicAttackTests.Varied(interlock, random), random),
            _ => SymbolicAttackTests.Varied(Tank(random), random),
        };
    }

    private static Problem Hastened(Problem problem, Random random)
    {
        EventTable events = new ResolvedProblem(problem).Events;
        string[] commands = [.. events.Names.Where((_, e) => events.Controllable[e])];
        if (commands.Length == 0)
            return problem with { Alarm = Alarm.None };
        Expression forcing = random.Pick(problem.Variables.IsEmpty
            ? ["true", "D0.s1", "D1.s0", "not D2.s0"]
            : (string[])["true", "x = 1", "x > 0", "G.s1", "G.s0 and x != 1"]);
        return Alarmed(problem, random, commands) with
        {
            Forcible = random.Chance(0.3) ? [] : random.Some(commands, 0.5),
            Preemptible = random.Chance(0.7) ? null : random.Some(events.Names.Except(commands), 0.6),
            Rules = problem.Rules is { } rules ? rules with { Forcing = forcing } : null,
            Supervisor = [.. problem.Supervisor.Select(one =>
                one.WithForcing([.. Enumerable.Range(0, one.StateCount).Select(_ => random.Chance(0.6))]))],
            Damage = problem.Damage.Length > 1 ? problem.Damage.Remove(Damage.Deviation) : problem.Damage,
        };
    }

    private static Problem Alarmed(Problem problem, Random random, string[] commands)
    {
        Alarm alarm = random.Pick([Alarm.Disable, Alarm.Halt, Alarm.Trip, Alarm.Trip, Alarm.None, Alarm.None]);
        return problem with
        {
            Alarm = alarm,
            Trip = alarm == Alarm.Trip ? [.. random.Some(commands, 0.3).Append(random.Pick(commands)).Distinct()] : [],
        };
    }

    // It is mostly safe with honest sensors, and goes on filling after an alarm. A switch tells of the high level a second time.
    private static Problem Tank(Random random)
    {
        int top = random.Next(2, 5), high = random.Next(1, top);
        Automaton tank = new AutomatonBuilder("tank").Initial("t")
            .GuardedTransition("t", "rise", "t", $"valve.on and x < {top}", new Update("x", "x + 1"))
            .GuardedTransition("t", "fall", "t", "pump.on and x > 0", new Update("x", "x - 1")).Build();
        Automaton valve = new AutomatonBuilder("valve").Initial("off").Transition("off", "open", "on")
            .GuardedTransition("on", "close", "off",
                random.Chance(0.2) ? Expression.Parse(random.Pick(["x != 1", "pump.off"])) : null)
            .Build();
        Automaton pump = new AutomatonBuilder("pump").Initial("off").Transition("off", "start", "on")
            .Transition("on", "stop", "off").Build();
        Automaton gauge = new AutomatonBuilder("gauge").Initial("dry")
            .GuardedTransition("dry", "wet", "soaked", $"x >= {high}")
            .GuardedTransition("soaked", "drain", "dry", $"x < {high}").Build();
        string full = random.Pick([$"x >= {high}", $"x >= {high}", $"x >= {high} or gauge.soaked", "gauge.soaked"]);
        return Alarmed(new Problem
        {
            Plant = [tank, valve, pump, gauge],
            Variables = [Variable.Range("x", 0, top, 0)],
            Uncontrollable = ["rise", "fall", "wet", "drain"],
            Forcible = ["close", .. random.Some(["stop"], 0.4)],
            Preemptible = random.Chance(0.5) ? null : ["rise", .. random.Some(["fall", "wet"], 0.5)],
            Damage = [Damage.When($"x = {top}"), .. random.Some([Damage.When($"pump.on and valve.off and x = {top - 1}")], 0.15)],
            Detector = random.Chance(0.25) ? Detector.Model : Detector.Supervisor,
            Attacker = Attacker.None,
            Rules = new Rules
            {
                FollowsModel = random.Chance(0.6),
                Guards =
                [
                    Invariant.Needs("open", "open", $"not ({full})"),
                    .. random.Some([Invariant.Needs("close", "close", full)], 0.7),
                    .. random.Some([Invariant.Always("fence", "not (pump.on and valve.on)")], 0.25),
                ],
                Forcing = random.Pick(["true", full, $"valve.on and ({full})"]),
            },
        }, random, random.Pick<string[]>([["close"], ["close"], ["close", "stop"], ["close", "start"], ["open", "stop"]]));
    }
}
