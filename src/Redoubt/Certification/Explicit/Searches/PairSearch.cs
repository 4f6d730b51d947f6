using Redoubt.Problems;

namespace Redoubt.Certification;

/// <summary>
/// Lists the shortest risky pairs, by the rule of <see cref="CheckResult.RiskyPairs"/>. The search is breadth-first over runs,
/// and lets only as many runs into a state as pairs are wanted: whatever a later one goes on to do, each of those does no later.
/// Forged strings grow a report at a time under the same rule, so they are never all spelled out.
/// </summary>
internal sealed class PairSearch(AttackedLoop loop, int wanted, Budget budget)
{
    private const int EmptyRun = -1;

    private readonly GivenSupervisor supervisor = loop.Supervisor;
    private readonly EventTable events = loop.Problem.Events;
    private readonly bool inserts = loop.Problem.Problem.Attacker.Model == AttackerModel.InsertDelete;
    private readonly int[] forgeable =
        [.. Enumerable.Range(0, loop.Problem.Events.Count).Where(e => loop.Problem.Events.Compromised[e])];
    private readonly int[][]?[] listed = [.. loop.Problem.Events.Rewrites.Select(Forgeries)];
    private readonly KeyTable nodes = new(loop.Width, budget);
    private readonly int[] candidates = new int[loop.Problem.Events.Count];
    private readonly ulong[] next = new ulong[loop.Width];
    // Runs share their beginnings in a tree of symbols: a report, or a negative number that starts a step.
    private (int Parent, int Symbol)[] symbols = [];
    private (int Run, int Node)[] queue = [];
    private Burst[] bursts = [];
    private Admitted[] admitted = [];
    private int symbolCount, queued, burstCount;

    /// <summary>
    /// The pairs that complete the wanted number with <paramref name="first"/>, which is a shortest; in order of length.
    /// </summary>
    public IEnumerable<AttackMove[]> Besides(AttackMove[] first, int longest = int.MaxValue) =>
        Pairs(longest).Where(pair => !Same(pair, first)).Take(wanted - 1);

    private static bool Same(AttackMove[] left, AttackMove[] right) =>
        left.Length == right.Length
        && left.Zip(right)
            .All(step => step.First.Event == step.Second.Event && step.First.Reported.SequenceEqual(step.Second.Reported));

    private static int[][]? Forgeries(int[][]? strings, int e) =>
        strings?.Where(reports => !reports.SequenceEqual([e])).DistinctBy(reports => string.Join(' ', reports)).ToArray();

    // Its own inverse. It takes every event, and an insertion, below zero.
    private static int StepSymbol(int e) => -2 - e;

    private IEnumerable<AttackMove[]> Pairs(int longest)
    {
        budget.Begin("Listing risky pairs");
        Admit(loop.InitialKey(), supervisor.Initial, out int initial);
        Enqueue(EmptyRun, initial);
        List<int> damaging = [];
        for (int done = 0; done < queued && longest-- > 0;)
        {
            for (int levelEnd = queued; done < levelEnd; done++)
            {
                Expand(queue[done].Run, queue[done].Node, damaging);
                foreach (int run in damaging)
                    yield return Retrace(run);
                damaging.Clear();
            }
            // A level's bursts grow together, so that short strings come first and each state admits few.
            for (int i = 0; i < burstCount; i++)
                Continue(bursts[i]);
            burstCount = 0;
        }
    }

    private void Expand(int run, int node, List<int> damaging)
    {
        budget.Step();
        ReadOnlySpan<ulong> key = nodes.Key(node);
        int state = nodes.State(node);
        bool held = loop.IsHeld(key, state);
        foreach (int e in loop.Plant.Candidates(key, candidates))
        {
            if (held && events.Preemptible[e])
                continue;
            if (!(supervisor.Allows(state, e) || loop.CanForce(state, e)) || !loop.Step(key, e, next, out bool damage))
                continue;
            ReadOnlySpan<int> honest = events.Observable[e] ? [e] : [];
            if (damage)
            {
                damaging.Add(Append(run, e, honest));
                continue;
            }
            if (supervisor.Next(state, e) is var told && !loop.IsHalted(told) && Admit(next, told, out int target))
                Enqueue(Append(run, e, honest), target);
            if (!events.Compromised[e] || state == GivenSupervisor.Alarmed)
                continue;
            foreach (int[] reports in listed[e] ?? [])
                Forge(run, e, reports, next, state);
            if (listed[e] is null && AdmitBurst(next, state, inserts ? 0 : loop.Problem.Problem.Attacker.Bound, out Burst burst))
                Enqueue(burst with { Run = Append(run, StepSymbol(e)) });
        }
        foreach (int report in inserts && loop.HasStarted(key) ? forgeable : [])
        {
            if (IsHeard(state, report))
                Forge(run, AttackMove.Insertion, [report], key, state);
        }
    }

    private bool IsHeard(int state, int report) => state != GivenSupervisor.Alarmed && !supervisor.Drops(state, report);

    private bool CanHelp(int told) => told != GivenSupervisor.Alarmed || supervisor.AlarmCanHelp;

    private void Forge(int run, int e, ReadOnlySpan<int> reports, ReadOnlySpan<ulong> key, int state)
    {
        if (supervisor.Next(state, reports) is var told && CanHelp(told) && Admit(key, told, out int target))
            Enqueue(Append(run, e, reports), target);
    }

    private void Continue(Burst burst)
    {
        budget.Step();
        ReadOnlySpan<ulong> key = nodes.Key(burst.Node);
        int state = nodes.State(burst.Node);
        // The true report has been followed already.
        var (parent, symbol) = symbols[burst.Run];
        if (!(symbol >= 0 && symbols[parent].Symbol == StepSymbol(symbol)) && Admit(key, state, out _))
            Enqueue(burst.Run, burst.Node);
        int left = burst.Left == Attacker.Unbounded ? burst.Left : burst.Left - 1;
        foreach (int report in left >= 0 ? forgeable : [])
        {
            if (IsHeard(state, report) && supervisor.Next(state, report) is var told && CanHelp(told)
                && AdmitBurst(key, told, left, out Burst longer))
            {
                Enqueue(longer with { Run = Append(burst.Run, report) });
            }
        }
    }

    private ref Admitted AdmittedTo(ReadOnlySpan<ulong> key, int state, out int node)
    {
        node = nodes.Add(key, state);
        budget.Grow(ref admitted, node + 1L);
        return ref admitted[node];
    }

    private bool Admit(ReadOnlySpan<ulong> key, int state, out int node)
    {
        ref Admitted at = ref AdmittedTo(key, state, out node);
        if (at.Runs == wanted)
            return false;
        at.Runs++;
        return true;
    }

    private bool AdmitBurst(ReadOnlySpan<ulong> key, int state, int left, out Burst burst)
    {
        ref Admitted at = ref AdmittedTo(key, state, out int node);
        burst = new(EmptyRun, node, left);
        if (at.Bursts == wanted && left <= at.Left)
            return false;
        (at.Bursts, at.Left) = at.Bursts == 0 || at.Bursts == wanted ? (1, left) : (at.Bursts + 1, Math.Min(at.Left, left));
        return true;
    }

    private void Enqueue(int run, int node)
    {
        budget.Stretch(ref queue, queued + 1L);
        queue[queued++] = (run, node);
    }

    private void Enqueue(Burst burst)
    {
        budget.Stretch(ref bursts, burstCount + 1L);
        bursts[burstCount++] = burst;
    }

    private int Append(int run, int e, ReadOnlySpan<int> reports)
    {
        run = Append(run, StepSymbol(e));
        foreach (int report in reports)
            run = Append(run, report);
        return run;
    }

    private int Append(int run, int symbol)
    {
        budget.Stretch(ref symbols, symbolCount + 1L);
        symbols[symbolCount] = (run, symbol);
        return symbolCount++;
    }

    private AttackMove[] Retrace(int run)
    {
        Stack<AttackMove> moves = [];
        for (Stack<int> reports = []; run != EmptyRun; run = symbols[run].Parent)
        {
            budget.Step();
            if (symbols[run].Symbol >= 0)
            {
                reports.Push(symbols[run].Symbol);
                continue;
            }
            moves.Push(new(StepSymbol(symbols[run].Symbol), [.. reports]));
            reports.Clear();
        }
        return [.. moves];
    }

    /// <summary>A run in the middle of a forged string, which can grow by so many reports.</summary>
    private readonly record struct Burst(int Run, int Node, int Left);

    /// <summary>
    /// How many runs have rested in a node, and how many bursts have passed it with at least so many reports left.
    /// </summary>
    private record struct Admitted(int Runs, int Bursts, int Left);
}
