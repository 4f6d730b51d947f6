using Redoubt.Problems;

namespace Redoubt.Engines.Explicit.Forcing;

/// <summary>
/// The estimate game with forcing, a trip or an ignored alarm, spelled out. Enabling a forcible command can shrink the estimates,
/// so winning is not closed under smaller ones, and no spot stands in for another.
/// </summary>
/// <param name="problem">The problem, with one start.</param>
/// <param name="outlines">The safe stances.</param>
/// <param name="binds">Whether every option must allow all that its floor does.</param>
/// <param name="budget">The limits.</param>
internal sealed class Board(ResolvedProblem problem, Outlines outlines, bool binds, Budget budget)
{
    private readonly Dictionary<(Knowledge, int, Behaviour?), Spot> known = [];

    public List<Spot> Spots { get; } = [];

    public StateSpace Nominal => outlines.Nominal;

    public Spot SpotOf(Knowledge knowledge, int forced, Behaviour? floor)
    {
        if (!known.TryGetValue((knowledge, forced, floor), out Spot? spot))
            Spots.Add(known[(knowledge, forced, floor)] = spot = new(knowledge, forced, floor));
        return spot;
    }

    /// <summary>Adds a spot's options that force, or those that do not.</summary>
    public void Expand(Spot spot, bool forces)
    {
        spot.IsComplete |= forces;
        if (forces && (!problem.Events.CanForce || spot.Forced == problem.Problem.Reaction))
            return;
        HashSet<(int State, int Event)>? demanded = binds ? spot.Floor?.Steps : null;
        foreach (Outline outline in outlines.Of(spot.Knowledge, forces, budget))
        {
            budget.Step();
            var (stance, states, steps, reports, classes) = outline;
            bool[] required = Array.ConvertAll(reports, report => !stance.IsOptional(report.Event));
            int covered = 0;
            foreach (var (source, e, report, _) in demanded is null ? [] : steps)
            {
                bool isDemanded = demanded!.Contains((states[source], e));
                covered += isDemanded ? 1 : 0;
                if (isDemanded && report >= 0)
                    required[report] = true;
            }
            if (covered < demanded?.Count)
                continue;

            Spot[] next = Array.ConvertAll(reports, report =>
                SpotOf(report.After, forces ? spot.Forced + 1 : 0, spot.Floor?.Next.GetValueOrDefault(report.Event)));
            var option = new Option(spot, stance, states,
                Array.ConvertAll(steps, step =>
                    new LoopStep(step.Source, step.Event, step.Report < 0 ? null : next[step.Report], step.Target)),
                [
                    .. next.Where((_, report) => required[report]).Select(one => (Spot[])[one]),
                    .. classes.Select(alike => Array.ConvertAll(alike, report => next[report])),
                ]);
            spot.Options.Add(option);
            foreach (Spot after in next)
            {
                if (after.Sources is not [.., var last] || last != option)
                    after.Sources.Add(option);
            }
        }
    }
}
