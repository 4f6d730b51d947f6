using Redoubt.Problems;

namespace Redoubt.Certification;

/// <summary>
/// Breadth-first search of the loop under attack for a stall: a state, reached with no alarm, from which honest reports lead
/// neither to a marked state of the plant nor to the alarm nor to damage. Requirements' markings bind the attack-free loop only.
/// </summary>
internal sealed class StallSearch
{
    private readonly AttackedLoop loop;
    private readonly GivenSupervisor supervisor;
    private readonly EventTable events;
    private readonly Budget budget;
    private readonly KeyTable nodes;
    // Its edges are the honest steps.
    private readonly DeadEnds ends;
    private readonly List<Arrival> arrivals = [];
    private readonly Dictionary<int, List<int[]>> bursts = [];
    private readonly bool inserts;
    private readonly int[] candidates;
    private readonly ulong[] next;
    private readonly Term[] marked;

    private StallSearch(AttackedLoop loop, Budget budget, Budget unrationed)
    {
        (this.loop, this.budget, supervisor, events) = (loop, budget, loop.Supervisor, loop.Problem.Events);
        (nodes, ends) = (new KeyTable(loop.Width, budget), new DeadEnds(unrationed));
        inserts = loop.Problem.Problem.Attacker.Model == AttackerModel.InsertDelete;
        (candidates, next) = (new int[events.Count], new ulong[loop.Width]);
        marked = !loop.Problem.HasData ? [] : Array.FindAll(loop.Problem.Model.Marked, term => Array.TrueForAll(Term.Reads(term),
            slot => loop.Problem.Model.Slots[slot] is { Role: Role.Plant } or { Variable: not null }));
    }

    /// <summary>A run to a stall of the problem's supervisor, replayed; null if there is none.</summary>
    /// <exception cref="AllowanceSpentException">The allowance is spent, and what was seen by then has no stall.</exception>
    /// <exception cref="LimitReachedException">A limit was reached first.</exception>
    public static AttackTrace? Find(ResolvedProblem problem, Budget budget)
    {
        problem = problem.SingleStart(budget);
        GivenSupervisor given = GivenSupervisor.WithoutDetector(problem, budget);
        var whole = new AttackedLoop(problem, given.WithDetector(budget), given, budget);
        budget.Begin("Looking for a stall");
        foreach (AttackedLoop loop in problem.Events.HasChoice ? problem.Events.Choices.Select(whole.Under) : [whole])
        {
            if (new StallSearch(loop, budget, budget.Allowing(null)).Run() is { } moves)
                return whole.Play(moves, withinBounds: true);
        }
        return null;
    }

    private Stack<AttackMove>? Run()
    {
        Reach(loop.InitialKey(), supervisor.Initial, -1, default);
        int node = 0;
        try
        {
            for (; node < nodes.Count; node++)
                Expand(node);
            return First();
        }
        catch (AllowanceSpentException)
        {
            // A stall that stands even if every state left open can finish is a true one.
            for (; node < arrivals.Count; node++)
                ends.AddGoal(node);
            if (First() is { } moves)
                return moves;
            throw;
        }
    }

    private Stack<AttackMove>? First()
    {
        // A pseudo-start is dead only if every start is, and then the run must say which it takes.
        if (!loop.HasStarted(nodes.Key(0)))
            ends.AddGoal(0);
        if (ends.First(arrivals.Count) is not { } stalled)
            return null;
        Stack<AttackMove> moves = [];
        for (int node = stalled; node != 0; node = arrivals[node].Parent)
            moves.Push(arrivals[node].Move);
        return moves;
    }

    private void Expand(int node)
    {
        ulong[] key = nodes.Key(node).ToArray();
        int state = nodes.State(node);
        if (IsMarked(key))
            ends.AddGoal(node);
        bool held = loop.IsHeld(key, state);
        foreach (int e in loop.Plant.Candidates(key, candidates))
        {
            budget.Step();
            if (held && events.Preemptible[e])
                continue;
            bool allowed = supervisor.Allows(state, e);
            if (!(allowed || loop.CanForce(state, e)) || !loop.Step(key, e, next, out bool damage))
                continue;
            int told = supervisor.Next(state, e);
            int target = damage ? -1 : Reach(next, told, node, AttackMove.Honest(events, e));
            if (allowed && target < 0)
                ends.AddGoal(node);
            else if (allowed)
                ends.AddEdge(node, target);
            if (damage || !events.Compromised[e])
                continue;
            IEnumerable<int[]>? listed = inserts ? [[]] : events.Rewrites[e];
            foreach (int[] reports in listed ?? Bursts(state, loop.EffectiveBound))
                Reach(next, supervisor.Next(state, reports), node, new(e, reports));
        }
        if (!inserts || !loop.HasStarted(key))
            return;
        foreach (int[] reports in Bursts(state, 1).Skip(1))
            Reach(key, supervisor.Next(state, reports), node, new(AttackMove.Insertion, reports));
    }

    // A shortest forgery to each state that one can take the supervisor to with no alarm, the empty one first.
    private List<int[]> Bursts(int start, int bound)
    {
        if (bursts.TryGetValue(start, out List<int[]>? known))
            return known;
        List<int[]> strings = [[]];
        List<int> states = [start];
        HashSet<int> seen = [start, GivenSupervisor.Alarmed];
        for (int i = 0; i < strings.Count && strings[i].Length < bound; i++)
        {
            SupervisorRow row = supervisor.Row(states[i]);
            for (int position = 0; position < row.Events.Length; position++)
            {
                budget.Step();
                if (!events.Compromised[row.Events[position]] || !seen.Add(row.Targets[position]))
                    continue;
                states.Add(row.Targets[position]);
                strings.Add([.. strings[i], row.Events[position]]);
            }
        }
        return bursts[start] = strings;
    }

    // The number of a node, or -1 after the alarm.
    private int Reach(ReadOnlySpan<ulong> key, int state, int parent, AttackMove move)
    {
        if (state == GivenSupervisor.Alarmed)
            return -1;
        int node = nodes.Add(key, state);
        if (node == arrivals.Count)
            arrivals.Add(new(parent, move));
        budget.Step();
        return node;
    }

    private bool IsMarked(ReadOnlySpan<ulong> key)
    {
        for (int c = 0; c < loop.Problem.PlantEnd; c++)
        {
            if (!loop.Problem.Components[c].IsMarked(loop.Plant.StateOf(key, c)))
                return false;
        }
        return loop.Plant is not GuardedPlant guarded
            || (!guarded.HasOverflowed(key) && guarded.Product.Leaving(key).AllHold(marked));
    }

    private sealed record Arrival(int Parent, AttackMove Move);
}
