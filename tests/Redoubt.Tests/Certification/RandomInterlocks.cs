using Redoubt.Automata;
using Redoubt.Problems;
using Redoubt.Synthesis;
using Redoubt.Tests.Support;

namespace Redoubt.Tests.Certification;

/// <summary>
/// Seeded plants of a few devices that read one another, under the optimum for no attack. Nothing goes wrong in them without a
/// lie, little is tainted, and much can happen after the alarm.
/// </summary>
internal static class RandomInterlocks
{
    /// <summary>The problem, or null if it has no supervisor.</summary>
    public static Problem? Next(int seed)
    {
        var random = new Random(seed);
        int[] sizes = [.. Enumerable.Range(0, random.Next(3, 5)).Select(_ => random.Next(2, 4))];
        string At(int device, int first = 0) => $"D{device}.s{random.Next(first, sizes[device])}";
        int Other(int device) => (device + random.Next(1, sizes.Length)) % sizes.Length;
        List<string> uncontrollable = [], events = [];
        Automaton Device(int size, int device)
        {
            var builder = new AutomatonBuilder($"D{device}").Initial("s0");
            for (int state = 0; state < size; state++)
            {
                string e = $"{(char)('a' + device)}{state}";
                events.Add(e);
                uncontrollable.AddRange(random.Some([e], device == 0 ? 0.2 : 0.7));
                Expression? guard = random.Chance(0.55) ? Expression.Parse((random.Chance(0.3) ? "not " : "") + At(Other(device)))
                    : null;
                builder.GuardedTransition($"s{state}", e, $"s{(state + 1) % size}", guard);
            }
            return builder.Build();
        }

        Automaton[] plant = [.. sizes.Select(Device)];
        int first = random.Next(sizes.Length);
        var problem = new Problem
        {
            Plant = [.. plant],
            Uncontrollable = [.. uncontrollable],
            RequirementInvariants = [Invariant.Needs("rule", random.Pick(events), $"not {At(first)} or {At(Other(first))}")],
            Damage = [.. random.Some([Damage.When($"{At(first, 1)} and {At(Other(first))}")], 0.8), Damage.Violates("rule")],
            Alarm = random.Chance(0.3) ? Alarm.Halt : Alarm.Disable,
            Attacker = Attacker.None,
        };
        return Synthesiser.Synthesise(problem, new SynthesisOptions { AsRules = true }).Rules is { } rules
            ? problem with { Rules = rules, Damage = [.. problem.Damage, .. random.Some([Damage.Deviation], 0.1)] }
            : null;
    }
}
