using Redoubt.Problems;

namespace Redoubt.Certification;

/// <summary>
/// Grades one attacker by a breadth-first search of plant × supervisor × transducer, so that the first run met of each kind is a
/// shortest. A node's key is the loop's with the transducer's state as one more word. States of damage are not nodes.
/// </summary>
/// <param name="problem">The problem.</param>
/// <param name="attacker">The attacker.</param>
/// <param name="budget">The limits.</param>
/// <param name="enough">The highest grade worth proving. Below weak, covertness may be left open.</param>
internal sealed class AttackerJudge(ResolvedProblem problem, GivenAttacker attacker,
    Budget budget, AttackGrade enough = AttackGrade.Strong)
{
    private const int NoParent = -1;

    private readonly bool inserts = problem.Problem.Attacker.Model == AttackerModel.InsertDelete;
    private readonly int[] candidates = new int[problem.Events.Count];
    private readonly DeadEnds deadEnds = new(budget);
    private Arrival[] arrivals = [];

    /// <summary>What is known so far.</summary>
    public AttackerCheckResult Result { get; private set; } =
        new() { Oversteps = attacker.Oversteps, Covert = problem.Problem.Alarm == Alarm.None ? true : null };

    private bool MayBeStrong => enough == AttackGrade.Strong && !inserts && Result.AlarmRun is null;

    private bool SeeksOverstep => !Result.WithinBounds && Result.OverstepRun is null;

    private bool IsSettled =>
        Result.RiskyPair is not null && (Result.AlarmRun is not null || enough < AttackGrade.Weak) && !SeeksOverstep;

    /// <exception cref="LimitReachedException">A limit was reached first.</exception>
    public void Run()
    {
        GivenSupervisor supervisor = GivenSupervisor.WithoutDetector(problem, budget);
        NominalSearch.RefuseCycles(problem, supervisor, budget);
        var loop = new AttackedLoop(problem, supervisor.WithDetector(budget), supervisor, budget);
        budget.Begin("Judging the attacker");
        var nodes = new KeyTable(loop.Width + 1, budget);
        ulong[] next = [.. loop.InitialKey(), 0];
        if (loop.Plant.DamageAt(next) != PlantModel.NoDamage)
            Result = Result with { RiskyPair = loop.Replay([]) };
        foreach (int initial in Result.RiskyPair is null ? attacker.InitialStates : [])
        {
            next[^1] = (uint)initial;
            Reach(nodes, next, loop.Supervisor.Initial, new(NoParent, 0, GivenAttacker.NoMove));
        }
        int expanded = 0;
        for (; expanded < nodes.Count && !IsSettled; expanded++)
            Expand(loop, nodes, expanded, next);
        if (expanded == nodes.Count)
            Result = Result with { Covert = Result.AlarmRun is null };

        AttackGrade grade = Result.RiskyPair is null ? AttackGrade.Resilient
            : inserts || Result.Covert != true ? AttackGrade.Risky
            : AttackGrade.Weak;
        if (grade == AttackGrade.Weak && MayBeStrong)
        {
            if (deadEnds.First(nodes.Count) is { } node)
                Result = Result with { DeadEndRun = Retrace(loop, arrivals[node]) };
            else
                grade = AttackGrade.Strong;
        }
        Result = Result with { Grade = grade };
    }

    private void Expand(AttackedLoop loop, KeyTable nodes, int node, ulong[] next)
    {
        budget.Step();
        ReadOnlySpan<ulong> key = nodes.Key(node);
        int state = nodes.State(node), own = (int)key[^1];
        if (loop.IsHalted(state))
            return;
        GivenSupervisor supervisor = loop.Supervisor;
        SupervisorRow row = supervisor.Row(state);
        bool held = loop.IsHeld(key, state);
        foreach (int e in loop.Plant.Candidates(key, candidates))
        {
            if (held && problem.Events.Preemptible[e])
                continue;
            bool allowed = supervisor.React(state, row, e, out int told);
            if (!(allowed || attacker.SwitchesOn(own, e)) || !loop.Step(key, e, next, out bool damage))
                continue;
            Overstep? forcing = allowed ? null : attacker.ActuatorOverstep(own, e);
            var (first, end) = attacker.Moves(own, e);
            if (first == end)
                Take(new(node, e, GivenAttacker.NoMove), told, damage, forcing);
            for (int move = first; move < end; move++)
                Take(new(node, e, move), supervisor.Next(state, attacker.Reported(move)), damage, forcing);
        }
        if (!loop.HasStarted(key))
            return;
        key.CopyTo(next);
        for (var (move, end) = attacker.Moves(own, AttackMove.Insertion); move < end; move++)
            Take(new(node, AttackMove.Insertion, move), supervisor.Next(state, attacker.Reported(move)), false, null);

        void Take(Arrival step, int heard, bool damage, Overstep? forcing)
        {
            if (SeeksOverstep && (forcing ?? attacker.MoveOverstep(step.Move)) is { } overstep)
            {
                Result =
                    Result with
                    {
                        OverstepRun = Retrace(loop, step),
                        Oversteps = [overstep, .. Result.Oversteps.Remove(overstep)]
                    };
            }

            if (damage)
            {
                if (Result.RiskyPair is null)
                    Result = Result with { RiskyPair = AttackedLoop.Damaging(Retrace(loop, step)) };
                if (MayBeStrong)
                    deadEnds.AddGoal(node);
                return;
            }
            if (heard == GivenSupervisor.Alarmed && Result.AlarmRun is null)
                Result = Result with { AlarmRun = Retrace(loop, step), Covert = false };
            next[^1] = (uint)(step.Move == GivenAttacker.NoMove ? own : attacker.Target(step.Move));
            int target = Reach(nodes, next, heard, step);
            if (MayBeStrong)
                deadEnds.AddEdge(node, target);
        }
    }

    private int Reach(KeyTable nodes, ulong[] key, int state, Arrival step)
    {
        int count = nodes.Count, node = nodes.Add(key, state);
        if (node == count)
        {
            budget.Stretch(ref arrivals, node + 1L);
            arrivals[node] = step;
        }
        return node;
    }

    private AttackTrace Retrace(AttackedLoop loop, Arrival last)
    {
        Stack<AttackMove> moves = [];
        for (Arrival step = last; step.Parent != NoParent; step = arrivals[step.Parent])
        {
            moves.Push(step.Move == GivenAttacker.NoMove
                ? AttackMove.Honest(problem.Events, step.Event)
                : new(step.Event, attacker.Reported(step.Move)));
        }
        return loop.Play(moves, Result.WithinBounds);
    }

    /// <summary>A step from a node: the real event or an insertion, and the transducer's move.</summary>
    private readonly record struct Arrival(int Parent, int Event, int Move);
}
