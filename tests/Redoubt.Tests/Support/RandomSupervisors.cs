using Redoubt.Automata;
using Redoubt.Problems;

namespace Redoubt.Tests.Support;

/// <summary>Supervisors for <see cref="RandomProblems.Supervised"/>. None of them moves on an unobservable event.</summary>
internal static class RandomSupervisors
{
    public static Problem Add(Problem problem, Random random)
    {
        string[] events = [.. problem.Plant.Concat(problem.Requirements).SelectMany(automaton => automaton.Alphabet).Distinct()];
        Automaton first = random.Chance(0.75)
            ? Observer(problem, events, random, spare: random.Pick([0, 0, 0.3]))
            : Arbitrary(problem, "S", random.Chance(0.5) ? events : random.Some(events, 0.7), random);
        return problem with
        {
            Supervisor = random.Chance(0.2) ? [first, Arbitrary(problem, "T", random.Some(events, 0.5), random)] : [first],
            Detector = random.Chance(0.3) ? Detector.Model : Detector.Supervisor,
            Damage = random.Chance(0.12) ? [.. problem.Damage, Damage.Deviation] : problem.Damage,
        };
    }

    private static Automaton Arbitrary(Problem problem, string name, IReadOnlyList<string> events, Random random)
    {
        int states = random.Next(1, 4);
        AutomatonBuilder builder = random.Scatter(name, states, [.. events.Except(problem.Unobservable)], 0.7).Events(events);
        for (int state = 0; state < states; state++)
        {
            foreach (string e in random.Some(events.Intersect(problem.Unobservable), 0.7))
                builder.Transition($"{state}", e, $"{state}");
        }
        return builder.Build();
    }

    // Follows the estimate of the first plant automaton, and mostly keeps it out of its last state, the wreck. Without spare
    // transitions, and with no other automaton, this is the closed loop's own observer.
    private static Automaton Observer(Problem problem, string[] events, Random random, double spare)
    {
        Automaton plant = problem.Plant[0];
        IEnumerable<int> Step(IEnumerable<int> states, string e) =>
            plant.Alphabet.Contains(e) ? states.Select(state => plant.Next(state, e)).OfType<int>() : states;

        var builder = new AutomatonBuilder("S").Initial("0").Events(events);
        List<HashSet<int>> estimates = [[plant.Initial]];
        for (int index = 0; index < estimates.Count; index++)
        {
            HashSet<int> estimate = [.. estimates[index]];
            bool Enables(string e) =>
                problem.Uncontrollable.Contains(e)
                    || random.Chance(Step(estimate, e).Contains(plant.StateCount - 1) ? 0.03 : 0.92);

            string[] silent = [.. problem.Unobservable.Where(Enables)];
            for (int round = 0; round < plant.StateCount; round++)
                estimate.UnionWith([.. silent.SelectMany(e => Step(estimate, e))]);
            foreach (string e in silent)
                builder.Transition($"{index}", e, $"{index}");
            foreach (string e in events.Except(problem.Unobservable).Where(Enables))
            {
                HashSet<int> next = [.. Step(estimate, e)];
                if (next.Count > 0 && !estimates.Exists(next.SetEquals))
                    estimates.Add(next);
                if (next.Count > 0)
                    builder.Transition($"{index}", e, $"{estimates.FindIndex(next.SetEquals)}");
                else if (random.Chance(spare))
                    builder.Transition($"{index}", e, $"{random.Next(estimates.Count)}");
            }
        }
        return builder.Build();
    }
}
