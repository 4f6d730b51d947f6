using Redoubt.Certification;
using Redoubt.Problems;

namespace Redoubt.Runtime;

/// <summary>
/// One moment of a run: where each automaton of the plant is, and where the supervisor's reports say that it may be.
/// </summary>
/// <param name="Actual">By automaton, its state.</param>
/// <param name="Believed">
/// By automaton, the states that fit the reports if nobody attacks; null if there are too many to follow.
/// </param>
internal sealed record RunView(int[] Actual, int[][]? Believed)
{
    /// <summary>The start of a run, and the moment after each step. The run's own patterns stand in for its supervisor.</summary>
    public static IEnumerable<RunView> Of(Problem problem, AttackTrace run)
    {
        var (resolved, budget) = (new ResolvedProblem(problem), new Budget());
        var (plant, beliefs) = (PlantModel.Bare(resolved, budget), new Beliefs(resolved, budget));
        EventTable events = resolved.Events;
        Func<int, bool> Allowing(IEnumerable<string> enabled) =>
            e => !events.Controllable[e] || enabled.Contains(events.Names[e]);

        ulong[] key = plant.InitialKey(), next = new ulong[plant.Width];
        KeyTable? belief = beliefs.Initial(Allowing(run.InitialEnabled));
        RunView View() => new(
            [.. problem.Plant.Select((_, c) => plant.StateOf(key, c))],
            belief is null
                ? null
                : [.. problem.Plant.Select((_, c) =>
                    (int[])[.. Enumerable.Range(0, belief.Count).Select(i => plant.StateOf(belief.Key(i), c)).Distinct()])]);

        yield return View();
        foreach (AttackStep step in run.Steps)
        {
            if (step.Event is { } real && plant.Step(key, events.Find(real), next))
                (key, next) = (next, key);
            foreach (var (report, enabled) in step.Reported.Zip([.. step.EnabledWithin, step.Enabled]).Where(
                told => events.Observable[events.Find(told.First)]))
            {
                belief = beliefs.After(belief, events.Find(report), step.Alarm ? null : Allowing(enabled));
            }

            yield return View();
        }
    }
}
