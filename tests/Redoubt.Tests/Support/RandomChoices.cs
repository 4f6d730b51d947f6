using System.Collections.Immutable;
using Redoubt.Problems;

namespace Redoubt.Tests.Support;

/// <summary>Gives the attacker of a random problem a choice among events and sensors, which may overlap.</summary>
internal static class RandomChoices
{
    public static Problem Add(Problem problem, Random random)
    {
        string[] observable = [.. problem.Plant.Concat(problem.Requirements).SelectMany(automaton => automaton.Alphabet)
            .Concat(problem.Variables.SelectMany(variable => variable.Events)).Distinct().Except(problem.Unobservable)];
        ImmutableArray<Sensor> sensors = observable.Length == 0 ? [] : [.. Enumerable.Range(0, random.Next(3))
            .Select(i => new Sensor($"sensor{i}", [.. new[] { random.Pick(observable), random.Pick(observable) }.Distinct()]))];
        return problem with
        {
            Sensors = sensors,
            Attacker = problem.Attacker with
            {
                Compromised = [.. sensors.Select(sensor => sensor.Name),
                    .. observable.Except(sensors.SelectMany(sensor => sensor.Events))],
                AtMost = random.Chance(0.8) ? 1 : 2,
            },
        };
    }
}
