using Redoubt.Problems;

namespace Redoubt.Certification;

/// <summary>
/// Decides whether any attack does damage. It reaches the same pairs of real state and supervisor state as
/// <see cref="AttackSearch"/>, but one supervisor state at a time instead of by length. Then the real states that go with
/// it lie together in memory, which is many times faster, and no shortest pair is needed to say "resilient".
/// </summary>
/// <remarks>
/// A pair also holds how many reports the attacker may still forge. As in the search, forgeries that raise the alarm are not
/// followed: whatever can happen after the alarm can also happen without them.
/// </remarks>
internal sealed class AttackSweep
{
    public const int PairsPerTurn = 1 << 14;
    private const int Damaged = -1;

    private readonly AttackedLoop loop;
    private readonly GivenSupervisor supervisor;
    private readonly EventTable events;
    private readonly Budget budget;
    private readonly ListedRewrites?[] listed;
    private readonly bool inserts;
    private readonly int bound;
    private readonly KeyTable realStates;
    private readonly PairTable pairs;
    private readonly int[] candidates;
    private readonly ulong[] next;
    // By real state, where its moves start and end; End is zero until they are worked out. Entry 0 of moves is unused.
    private (int Start, int End)[] rows = [];
    private (int Event, int Target)[] moves = new (int, int)[1];
    private int moveCount = 1;
    // For the supervisor state at hand, by event: what it makes of it, and the real states that it has led to.
    private readonly Reaction[] reactions;
    private readonly (int Real, int Left)[][] outcomes;
    private readonly List<int> happened = [];
    private (int Real, int Left)[] forgers = [];
    private int visit, forgerCount;

    private AttackSweep(AttackedLoop loop, Budget budget)
    {
        (this.loop, this.budget, supervisor, events) = (loop, budget, loop.Supervisor, loop.Problem.Events);
        inserts = loop.Problem.Problem.Attacker.Model == AttackerModel.InsertDelete;
        bound = inserts ? Attacker.Unbounded : loop.EffectiveBound;
        listed = Array.ConvertAll(events.Rewrites, strings => strings is null ? null : new ListedRewrites(strings));
        realStates = new KeyTable(loop.Width, budget);
        pairs = new PairTable(budget);
        outcomes = Array.ConvertAll(events.Observable, _ => new (int, int)[1]);
        (candidates, reactions, next) = (new int[events.Count], new Reaction[events.Count], new ulong[loop.Width]);
    }

    /// <summary>Whether an attack does damage, or null if <paramref name="stop"/> said to. The initial state must be undamaged.</summary>
    public static bool? FindsDamage(AttackedLoop loop, Budget budget, Func<bool> stop) => new AttackSweep(loop, budget).Run(stop);

    // What is left to forge after an honest report.
    private int AtRest => inserts ? Attacker.Unbounded : 0;

    private bool? Run(Func<bool> stop)
    {
        long taken = 0;
        pairs.AddAll(supervisor.Initial, [(realStates.Add(loop.InitialKey()), AtRest)]);
        while (pairs.TryTakeState(out int state))
        {
            (visit, forgerCount) = (visit + 1, 0);
            happened.Clear();
            while (pairs.TryTakePair(state, out int real, out int left, out bool isNew))
            {
                budget.Step();
                if (++taken % PairsPerTurn == 0 && stop())
                    return null;
                if (isNew && !MovePlant(state, real))
                    return true;
                if (left == 0)
                    continue;
                budget.Grow(ref forgers, forgerCount + 1);
                forgers[forgerCount++] = (real, left == Attacker.Unbounded ? left : left - 1);
            }
            Deliver(state);
            Forge(state);
        }
        return false;
    }

    // False if an event does damage. Reports are only noted here, so that each is delivered for all real states at once.
    private bool MovePlant(int state, int real)
    {
        foreach (var (e, target) in MovesOf(real))
        {
            ref Reaction reaction = ref reactions[e];
            if (reaction.Visit != visit)
                reaction = React(state, e);
            if (!reaction.Happens)
                continue;
            if (target == Damaged)
                return false;
            if (reaction.StaysWith >= 0)
                pairs.AddToTaken(state, target, reaction.StaysWith);
            if (!reaction.IsDelivered)
                continue;
            budget.Grow(ref outcomes[e], reaction.Outcomes + 1);
            outcomes[e][reaction.Outcomes++] = (target, AtRest);
        }
        return true;
    }

    private Reaction React(int state, int e)
    {
        bool happens = supervisor.React(state, supervisor.Row(state), e, out int told) || loop.CanForce(state, e);
        bool bursts = events.Compromised[e] && listed[e] is null && state != GivenSupervisor.Alarmed;
        // The truth is among the forgeries of a burst, unless it raises the alarm.
        bool delivered = happens && events.Observable[e] && !(bursts && bound > 0 && told != GivenSupervisor.Alarmed);
        if (delivered)
            happened.Add(e);
        return new Reaction(visit, happens, bursts ? bound : events.Observable[e] ? -1 : AtRest, delivered, told, 0);
    }

    private void Deliver(int state)
    {
        foreach (int e in happened)
        {
            if (reactions[e].Told != GivenSupervisor.Alarmed || !supervisor.Halts)
                Deliver(e, reactions[e].Told);
            if (listed[e] is not { } strings || state == GivenSupervisor.Alarmed)
                continue;
            foreach (int target in strings.Outcomes(supervisor, state))
            {
                if (target != GivenSupervisor.Alarmed)
                    Deliver(e, target);
            }
        }
    }

    private void Deliver(int e, int target) => pairs.AddAll(target, outcomes[e].AsSpan(0, reactions[e].Outcomes));

    private void Forge(int state)
    {
        SupervisorRow row = supervisor.Row(state);
        for (int position = 0; position < row.Events.Length && forgerCount > 0; position++)
        {
            int target = row.Targets[position];
            if (events.Compromised[row.Events[position]] && target != state && target != GivenSupervisor.Alarmed)
                pairs.AddAll(target, forgers.AsSpan(0, forgerCount));
        }
    }

    private ReadOnlySpan<(int Event, int Target)> MovesOf(int real)
    {
        budget.Grow(ref rows, real + 1L);
        if (rows[real].End == 0)
        {
            int start = moveCount;
            ReadOnlySpan<ulong> key = realStates.Key(real);
            foreach (int e in loop.Plant.Candidates(key, candidates))
            {
                if (!loop.Step(key, e, next, out bool damage))
                    continue;
                budget.Stretch(ref moves, moveCount + 1L);
                moves[moveCount++] = (e, damage ? Damaged : realStates.Add(next));
            }
            rows[real] = (start, moveCount);
        }
        return moves.AsSpan(rows[real].Start..rows[real].End);
    }

    /// <summary>
    /// What becomes of a real event in one supervisor state. StaysWith is what is left to forge if the supervisor can be kept
    /// from hearing of it, and otherwise -1.
    /// </summary>
    private record struct Reaction(int Visit, bool Happens, int StaysWith, bool IsDelivered, int Told, int Outcomes);
}
