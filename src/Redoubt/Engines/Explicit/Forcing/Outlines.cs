using Redoubt.Problems;

namespace Redoubt.Engines.Explicit.Forcing;

/// <summary>The estimates just after some reports, with the safe stances from them once those are known.</summary>
internal sealed class Knowledge(int[] nominal, int attack)
{
    /// <summary>Ascending.</summary>
    public int[] Nominal => nominal;

    public int Attack => attack;

    public Outline[]? Calm { get; set; }

    public Outline[]? Forcing { get; set; }
}

/// <summary>What a safe stance leads to.</summary>
/// <param name="Stance">The stance.</param>
/// <param name="States">What the attack-free loop can reach before the next report; the nominal estimate comes first.</param>
/// <param name="Steps">
/// Its steps, from an index into those to another or, with an index into the reports, to one into that nominal estimate.
/// </param>
/// <param name="Reports">The plausible reports, without the optional commands that are unsafe in themselves.</param>
/// <param name="Classes">Sets of indices into the reports: commands of which it must keep one, to pre-empt as it does.</param>
internal sealed record Outline(
    Stance Stance, int[] States, (int Source, int Event, int Report, int Target)[] Steps,
    (int Event, Knowledge After)[] Reports, int[][] Classes);

/// <summary>Finds the safe stances. They depend on the estimates alone, so all boards of a problem share them.</summary>
/// <param name="problem">The problem, with one start.</param>
/// <param name="nominal">The attack-free plant.</param>
/// <param name="budget">The limits.</param>
internal sealed class Outlines(ResolvedProblem problem, StateSpace nominal, Budget budget)
{
    private readonly EventTable events = problem.Events;
    private readonly Suspicions? suspicions = problem.Events.HasAttacker ? new Suspicions(problem, budget) : null;
    private readonly SequenceStore sets = new(budget);
    private readonly Dictionary<long, Knowledge> known = [];

    // A command that is off has no transition, so its report is ignored. A supervisor that stops by itself can enable one that it
    // does not expect, just to hear it. That matters where the attacker cannot keep quiet instead: actuators and listed strings.
    private readonly HashSet<int> tripwires = !Suspicions.StopsByItself(problem) ? [] :
    [
        .. Enumerable.Range(0, problem.Events.Count).Where(e => problem.Events.Actuator[e] && problem.Events.Observable[e]),
        .. problem.Events.Rewrites.SelectMany(strings => strings ?? []).SelectMany(reports => reports)
            .Where(e => problem.Events.Controllable[e]),
    ];

    public StateSpace Nominal => nominal;

    /// <summary>Before any event. The start must be in bounds.</summary>
    public Knowledge Initial => Know([nominal.Initial], suspicions?.Initial ?? 0);

    /// <summary>The safe stances that force, or those that do not. Those that enable more come first.</summary>
    /// <param name="knowledge">The estimates.</param>
    /// <param name="forces">Which of the two.</param>
    /// <param name="work">Counts the stances tried.</param>
    public Outline[] Of(Knowledge knowledge, bool forces, Budget work) =>
        forces ? knowledge.Forcing ??= Find(knowledge, forces, work) : knowledge.Calm ??= Find(knowledge, forces, work);

    private Outline[] Find(Knowledge knowledge, bool forces, Budget work)
    {
        List<Edge[]> around = Widest(knowledge.Nominal);
        int[] possible = [.. around.SelectMany(edges => edges).Select(edge => edge.Event).Distinct().Order()];
        // An actuator can happen anyway, so it costs nothing to listen for it.
        int[] always = [.. tripwires.Except(possible).Where(e => events.Actuator[e])];
        List<int[]> choices =
            [.. possible.Where(e => Stance.IsCoupled(events, e)).Union(tripwires).Except(always).Select(e => (int[])[e])];
        int coupled = choices.Count;
        if (forces)
        {
            int[] forcible = Array.FindAll(possible, e => events.Forcible[e] && !Stance.IsCoupled(events, e));
            choices.AddRange(Classes(knowledge.Attack, around, forcible));
        }
        List<Outline> safe = [];
        foreach (List<int> chosen in Subsets(choices.Count))
        {
            work.Advance(1 + around.Count);
            var stance = new Stance(events, forces, [.. chosen.SelectMany(choice => choices[choice]), .. always]);
            int[][] classes = [.. chosen.Where(choice => choice >= coupled).Select(choice => choices[choice])];
            if ((!forces || Array.Exists(stance.On, e => events.Forcible[e]))
                && OutlineOf(knowledge.Nominal, knowledge.Attack, stance, classes) is { } outline)
            {
                safe.Add(outline);
            }
        }
        return [.. safe];
    }

    private Knowledge Know(int[] states, int attack)
    {
        long key = (long)sets.Intern(states) << 32 | (uint)attack;
        return known.TryGetValue(key, out Knowledge? knowledge) ? knowledge : known[key] = new(states, attack);
    }

    // Forcible commands that are possible in the same states pre-empt the same, so one of them is as good as all. Where reports
    // are ignored the true state can wander anywhere, and each stands alone.
    private IEnumerable<int[]> Classes(int attack, List<Edge[]> around, int[] forcible)
    {
        if (problem.Problem.Alarm == Alarm.None && suspicions is not null)
            return forcible.Select(e => (int[])[e]);
        Edge[][] everywhere = forcible.Length < 2 ? [] : [.. around, .. suspicions?.Widest(attack) ?? []];
        return forcible.GroupBy(e => string.Concat(everywhere.Select(edges => Estimator.Find(edges, e) < 0 ? '0' : '1')))
            .Select(alike => alike.ToArray());
    }

    private static IEnumerable<List<int>> Subsets(int count)
    {
        bool[] dropped = new bool[count];
        for (int carry = 0; carry >= 0;)
        {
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
            states.AddRange(around[^1].Where(edge => edge.Target != StateSpace.Bad && !events.Observable[edge.Event])
                .Select(edge => edge.Target).Where(seen.Add));
        }
        return around;
    }

    // Null if the stance is unsafe, or commands what the attack-free loop cannot do.
    private Outline? OutlineOf(int[] kernel, int attack, Stance stance, int[][] classes)
    {
        List<int> states = [.. kernel];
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

        HashSet<int> happen = [.. steps.Select(step => step.Event).Except(harmful)];
        HashSet<int> heard = [.. happen.Where(e => events.Observable[e])];
        if (Array.Exists(stance.On, e => !stance.IsOptional(e) && !happen.Contains(e) && !tripwires.Contains(e)))
            return null;
        Dictionary<int, int>? attacks = suspicions?.After(attack, stance, heard);
        if ((suspicions is not null && attacks is null) || !Array.TrueForAll(classes, alike => alike.Any(heard.Contains)))
            return null;
        steps.RemoveAll(step => events.Observable[step.Event] && !heard.Contains(step.Event));

        int[] reports = [.. heard];
        Knowledge[] after = Array.ConvertAll(reports, e =>
            Know([.. steps.Where(step => step.Event == e).Select(step => step.Target).Distinct().Order()], attacks?[e] ?? 0));
        (int, int, int, int) Placed((int Source, int Event, int Target) step) =>
            Array.IndexOf(reports, step.Event) is >= 0 and int report
                ? (step.Source, step.Event, report, Array.BinarySearch(after[report].Nominal, step.Target))
                : (step.Source, step.Event, -1, states.IndexOf(step.Target));
        return new(stance, [.. states], [.. steps.Select(Placed)], [.. reports.Zip(after)],
            Array.ConvertAll(classes, alike => alike.Where(heard.Contains).Select(e => Array.IndexOf(reports, e)).ToArray()));
    }
}
