using Redoubt.Certification;
using Redoubt.Problems;

namespace Redoubt.Runtime;

/// <summary>
/// Where the plant could be after some reports if nobody attacked. A belief is a table of plant states, or null once it has
/// outgrown what is worth following for display.
/// </summary>
internal sealed class Beliefs(ResolvedProblem problem, GivenSupervisor supervisor, Budget budget)
{
    public const int MostStates = 50_000;

    private readonly PlantModel plant = PlantModel.Bare(problem, budget);
    private readonly int[] candidates = new int[problem.Events.Count];

    public KeyTable? Initial()
    {
        var belief = new KeyTable(plant.Width, budget);
        belief.Add(plant.InitialKey());
        return Closed(belief, supervisor.Initial);
    }

    /// <summary>The belief after some reports that find the supervisor in <paramref name="state"/>. The alarm empties it.</summary>
    public KeyTable? After(KeyTable? belief, int state, int[] reports)
    {
        ulong[] next = new ulong[plant.Width];
        foreach (int e in reports.Where(e => problem.Events.Observable[e]))
        {
            state = supervisor.Next(state, e);
            var image = new KeyTable(plant.Width, budget);
            for (int member = 0; member < belief?.Count && state != GivenSupervisor.Alarmed; member++)
            {
                if (plant.Step(belief.Key(member), e, next))
                    image.Add(next);
            }
            belief = belief is null && state != GivenSupervisor.Alarmed ? null : Closed(image, state);
        }
        return belief;
    }

    public IEnumerable<string> Names(KeyTable belief) => Enumerable.Range(0, belief.Count).Select(i => plant.StateName(belief.Key(i)));

    private KeyTable? Closed(KeyTable belief, int state)
    {
        ulong[] next = new ulong[plant.Width];
        for (int member = 0; member < belief.Count; member++)
        {
            if (belief.Count > MostStates)
                return null;
            foreach (int e in plant.Candidates(belief.Key(member), candidates))
            {
                if (!problem.Events.Observable[e] && supervisor.Allows(state, e) && plant.Step(belief.Key(member), e, next))
                    belief.Add(next);
            }
        }
        return belief;
    }
}
