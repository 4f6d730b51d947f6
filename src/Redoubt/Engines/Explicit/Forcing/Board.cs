using Redoubt.Problems;

namespace Redoubt.Engines.Explicit.Forcing;

/// <summary>
/// The estimate game with forcing, a trip or an ignored alarm, spelled out. Enabling a forcible command can shrink the estimates,
/// so winning is not closed under smaller ones, and no spot stands in for another.
/// </summary>
/// <param name="problem">The problem, with one start.</param>
/// <param name="nominal">The attack-free plant.</param>
/// <param name="suspicions">The attack estimates, or null with no attacker.</param>
/// <param name="binds">Whether every option must allow all that its floor does.</param>
/// <param name="budget">The limits.</param>
internal sealed class Board(ResolvedProblem problem, StateSpace nominal, Suspicions? suspicions, bool binds, Budget budget)
{
    private readonly EventTable events = problem.Events;
    private readonly SequenceStore sets = new(budget);
    private readonly Dictionary<(int, int, int, Behaviour?), Spot> known = [];

    public List<Spot> Spots { get; } = [];

    public StateSpace Nominal => nominal;

    public Spot SpotOf(int[] states, int attack, int forced, Behaviour? floor)
    {
        var key = (sets.Intern(states), attack, forced, floor);
        if (!known.TryGetValue(key, out Spot? spot))
            Spots.Add(known[key] = spot = new(states, attack, forced, floor));
        return spot;
    }

    /// <summary>Adds a spot's options that force, or those that do not. Stances that enable more come first.</summary>
    public void Expand(Spot spot, bool forces)
    {
        spot.IsComplete |= forces;
        if (forces && (!events.CanForce || spot.Forced == problem.Problem.Reaction))
            return;
        List<Edge[]> around = Widest(spot.Nominal);
        int[] possible = [.. around.SelectMany(edges => edges).Select(edge => edge.Event).Distinct().Order()];
        List<int[]> choices = [.. possible.Where(e => Stance.IsCoupled(events, e)).Select(e => (int[])[e])];
        int coupled = choices.Count;
        if (forces)
            choices.AddRange(Classes(spot, around, Array.FindAll(possible, e => events.Forcible[e] && !Stance.IsCoupled(events, e))));
        foreach (List<int> chosen in Subsets(choices.Count))
        {
            var stance = new Stance(events, forces, [.. chosen.SelectMany(choice => choices[choice])]);
            if (forces && !Array.Exists(stance.On, e => events.Forcible[e]))
                continue;
            if (OptionOf(spot, stance, [.. chosen.Where(choice => choice >= coupled).Select(choice => choices[choice])]) is not { } option)
                continue;
            spot.Options.Add(option);
            foreach (Spot next in option.Steps.Select(step => step.Spot).OfType<Spot>().Distinct())
                next.Sources.Add(option);
        }
    }

    // Forcible commands that are possible in the same states pre-empt the same, so one of them is as good as all. Where reports are
    // ignored the true state can wander anywhere, and each stands alone.
    private IEnumerable<int[]> Classes(Spot spot, List<Edge[]> around, int[] forcible)
    {
        if (problem.Problem.Alarm == Alarm.None && suspicions is not null)
            return forcible.Select(e => (int[])[e]);
        Edge[][] everywhere = forcible.Length < 2 ? [] : [.. around, .. suspicions?.Widest(spot.Attack) ?? []];
        return forcible.GroupBy(e => string.Concat(everywhere.Select(edges => Estimator.Find(edges, e) < 0 ? '0' : '1'))).Select(alike => alike.ToArray());
    }

    private IEnumerable<List<int>> Subsets(int count)
    {
        bool[] dropped = new bool[count];
        for (int carry = 0; carry >= 0;)
        {
            budget.Step();
            yield return [.. Enumerable.Range(0, count).Where(choice => !dropped[choice])];
            for (carry = count - 1; carry >= 0 && dropped[carry]; carry--)
                dropped[carry] = false;
            if (carry >= 0)
                dropped[carry] = true;
        }
    }

    private List<Edge[]> Widest(int[] kernel)
    {
        List<int> states = [.. kernel];
        HashSet<int> seen = [.. kernel];
        List<Edge[]> around = [];
        while (around.Count < states.Count)
        {
            budget.Step();
            around.Add(nominal.EdgesOf(states[around.Count]).ToArray());
            states.AddRange(around[^1].Where(edge => edge.Target != StateSpace.Bad && !events.Observable[edge.Event]).Select(edge => edge.Target).Where(seen.Add));
        }
        return around;
    }

    // Null if the stance is unsafe, commands what the attack-free loop cannot do, or falls short of a binding floor.
    private Option? OptionOf(Spot spot, Stance stance, int[][] classes)
    {
        List<int> states = [.. spot.Nominal];
        List<(int Source, int Event, int Target)> steps = [];
        HashSet<int> seen = [.. states], harmful = [];
        for (int source = 0; source < states.Count; source++)
        {
            budget.Step();
            ReadOnlySpan<Edge> edges = nominal.EdgesOf(states[source]);
            bool preempted = stance.Preempts(edges);
            foreach (var (e, target) in edges)
            {
                if (!stance.Lets(e, preempted))
                    continue;
                if (target == StateSpace.Bad && !stance.IsOptional(e))
                    return null;
                if (target == StateSpace.Bad)
                    harmful.Add(e);
                else
                    steps.Add((source, e, target));
                if (!events.Observable[e] && seen.Add(target))
                    states.Add(target);
            }
        }

        HashSet<int> happen = [.. steps.Select(step => step.Event).Except(harmful)], heard = [.. happen.Where(e => events.Observable[e])];
        if (Array.Exists(stance.On, e => !stance.IsOptional(e) && !happen.Contains(e)))
            return null;
        Dictionary<int, int>? attacks = suspicions?.After(spot.Attack, stance, heard);
        steps.RemoveAll(step => events.Observable[step.Event] && !heard.Contains(step.Event));
        HashSet<(int State, int Event)> demanded = binds && spot.Floor is { } floor ? floor.Steps : [];
        if ((suspicions is not null && attacks is null) || !Array.TrueForAll(classes, alike => alike.Any(heard.Contains))
            || (demanded.Count > 0 && !demanded.IsSubsetOf(steps.Select(step => (states[step.Source], step.Event)))))
        {
            return null;
        }

        var successors = steps.Where(step => heard.Contains(step.Event)).GroupBy(step => step.Event).ToDictionary(report => report.Key, report => SpotOf(
            [.. report.Select(step => step.Target).Distinct().Order()], attacks?[report.Key] ?? 0,
            stance.Forces ? spot.Forced + 1 : 0, spot.Floor?.Next.GetValueOrDefault(report.Key)));
        LoopStep Placed((int Source, int Event, int Target) step) => successors.TryGetValue(step.Event, out Spot? next)
            ? new(step.Source, step.Event, next, Array.BinarySearch(next.Nominal, step.Target))
            : new(step.Source, step.Event, null, states.IndexOf(step.Target));
        return new(spot, stance, [.. states], [.. steps.Select(Placed)],
        [
            .. successors.Where(next => !stance.IsOptional(next.Key) || demanded.Any(step => step.Event == next.Key)).Select(next => (Spot[])[next.Value]),
            .. classes.Select(alike => alike.Where(heard.Contains).Select(e => successors[e]).ToArray()),
        ]);
    }
}
