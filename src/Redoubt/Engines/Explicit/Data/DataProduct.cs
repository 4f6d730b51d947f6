using System.Numerics;
using Redoubt.Problems;

namespace Redoubt.Engines.Explicit;

/// <summary>
/// The product of a model with data, whose guards are evaluated as it goes. The locations of the parts that block sieve the
/// events first, and after a step only the invariants and the damage that read what it changed are looked at. A run that an
/// overflow has ended is in one state with no edges, which a last field tells from the others.
/// </summary>
internal sealed class DataProduct : Product
{
    private const int MostThreats = 16, LargestSieve = 1 << 16;

    // For each location of a part, the words of the events that it leaves possible.
    private sealed record Sieve(Field Field, ulong[] Possible);

    private readonly Model model;
    private readonly Cast cast;
    private readonly Formulas formulas;
    private readonly GuardedEvent[] steps;
    private readonly Sieve[] sieves;
    private readonly Sieve?[] sieveOf;
    private readonly ulong[] allEvents;
    private readonly Formula[] duties, alarms;
    private readonly DamageIndex? damage;
    // By event: the uncontrollable events that a requirement can refuse, and which read what it changes.
    private readonly int[][] threats;
    private readonly Field ended;

    /// <param name="problem">The problem, which has one initial state.</param>
    /// <param name="model">Its model, with a supervisor just for <see cref="View.Copy"/>.</param>
    /// <param name="view">What to keep.</param>
    public DataProduct(ResolvedProblem problem, Model model, View view)
    {
        (this.model, cast, EventCount) = (model, new Cast(problem, model, view), model.Events.Count);
        Layout = new KeyLayout([.. model.Slots.Select(slot => !cast.Keeps(slot) ? 1 : slot.Size + (cast.HasSink(slot) ? 1 : 0)),
            view is View.Nominal ? 1 : 2]);
        (ended, Initial, formulas) = (Layout.Fields[^1], new ulong[Layout.Words], new Formulas(model, Layout));
        foreach (Slot slot in model.Slots.Where(cast.Keeps))
        {
            Layout.Fields[slot.Number].Change(Initial, 0,
                slot.Starts is [int only] ? only
                    : throw new InvalidOperationException($"'{slot.Name}' can start in several ways."));
        }
        allEvents = new ulong[(EventCount + 63) / 64];
        for (int e = 0; e < EventCount; e++)
            allEvents[e >> 6] |= 1UL << e;
        sieveOf = new Sieve?[model.Slots.Length];
        foreach (Part part in model.Parts)
            sieveOf[part.Slot.Number] = SieveOf(part);
        sieves = [.. sieveOf.OfType<Sieve>()];
        (duties, alarms) = (Array.ConvertAll(cast.Duties, formulas.Of), Array.ConvertAll(cast.Alarms, formulas.Of));
        damage = view != View.Copy && new DamageIndex(problem, Layout) is { IsEmpty: false } index ? index : null;

        int[][] changes = Array.ConvertAll(model.Shares, Changed);
        Func<int[], Formula[]> invariantsOn = Readers(cast.Invariants), dutiesOn = Readers(cast.Duties),
            alarmsOn = Readers(cast.Alarms);
        // A copy may start where an invariant fails, and then even a step that leaves it as it is cannot be followed.
        if (view == View.Copy && Array.ConvertAll(cast.Invariants, formulas.Of) is var all && !Formula.All(all, Initial))
            invariantsOn = _ => all;
        steps = new GuardedEvent[EventCount];
        for (int e = 0; e < EventCount; e++)
            steps[e] = Compile(e, invariantsOn(changes[e]), dutiesOn(changes[e]), alarmsOn(changes[e]));
        // A supervisor rules out the starts that break what it enforces. If all do, they stay.
        if (view == View.Copy && problem.Starts is { } starts
            && !starts.Events.Any(name => problem.Events.Find(name) is var e && PassesSieves(Initial, e)
                && IsPossible(Initial, e)))
        {
            Formula[] enforced = Array.ConvertAll(cast.Invariants, formulas.Of);
            for (int e = 0; e < EventCount; e++)
                steps[e] = Compile(e, starts.IsStart(model.Events.Names[e]) ? [] : enforced, [], []);
        }
        threats = Threats(changes);
    }

    /// <summary>Whether an overflow has ended the run.</summary>
    public bool HasEnded(ReadOnlySpan<ulong> key) => ended.Read(key) != 0;

    /// <summary>Whether anything that is kept has a say in an event.</summary>
    public bool Concerns(int e) =>
        Array.Exists(model.Shares[e], share => cast.Keeps(share.Part.Slot)) || steps[e].Conditions.Length > 0;

    public override bool IsDamage(ReadOnlySpan<ulong> key) =>
        (damage is not null && damage.Holds(key)) || Formula.Any(alarms, key) || !Formula.All(duties, key);

    public override int Successors(ReadOnlySpan<ulong> key, Span<int> events, Span<ulong> targets)
    {
        int count = 0, words = key.Length;
        for (int word = 0; word < allEvents.Length && ended.Read(key) == 0; word++)
        {
            ulong possible = allEvents[word];
            foreach (Sieve sieve in sieves)
                possible &= sieve.Possible[sieve.Field.Read(key) * allEvents.Length + word];
            for (; possible != 0; possible &= possible - 1)
            {
                int e = 64 * word + BitOperations.TrailingZeroCount(possible);
                Span<ulong> target = targets.Slice(count * words, words);
                Outcome outcome = steps[e].Step(key, target);
                if (outcome == Outcome.Impossible)
                    continue;
                if (outcome == Outcome.Moved && damage is not null && damage.HoldsAfter(target, e))
                    outcome = Outcome.Out;
                // Even a key that means nothing is looked up, so it must be a valid one.
                if (outcome != Outcome.Moved)
                    target.Clear();
                if (outcome == Outcome.Ended)
                    ended.Change(target, 0, 1);
                events[count++] = outcome == Outcome.Out ? ~e : e;
            }
        }
        return count;
    }

    public override bool IsThreatened(ReadOnlySpan<ulong> key, int last)
    {
        foreach (int e in ended.Read(key) == 0 ? threats[last] : [])
        {
            if (PassesSieves(key, e) && steps[e].IsRefused(key) && IsPossible(key, e))
                return true;
        }
        return false;
    }

    private bool IsPossible(ReadOnlySpan<ulong> key, int e) =>
        steps[e].Step(key, key.Length <= 64 ? stackalloc ulong[key.Length] : new ulong[key.Length]) != Outcome.Impossible;

    private bool PassesSieves(ReadOnlySpan<ulong> key, int e)
    {
        foreach (Share share in model.Shares[e])
        {
            int part = share.Part.Slot.Number;
            if (sieveOf[part] is { } sieve && (sieve.Possible[sieve.Field.Read(key) * allEvents.Length + (e >> 6)] >> e & 1) == 0)
                return false;
        }
        return true;
    }

    private Sieve? SieveOf(Part part)
    {
        if (!cast.Keeps(part.Slot) || !cast.Blocks(part.Slot) || (long)part.Slot.Size * allEvents.Length > LargestSieve)
            return null;
        ulong[] foreign = [.. allEvents], possible = new ulong[part.Slot.Size * allEvents.Length];
        foreach (int e in part.Events)
            foreign[e >> 6] &= ~(1UL << e);
        for (int location = 0; location < part.Slot.Size; location++)
            foreign.CopyTo(possible, location * foreign.Length);
        for (int label = 0; label < part.Events.Length; label++)
        {
            foreach (Move move in part.Moves[label])
                possible[move.Source * foreign.Length + (part.Events[label] >> 6)] |= 1UL << part.Events[label];
        }
        return new Sieve(Layout.Fields[part.Slot.Number], possible);
    }

    private static bool Idles(Move move) => move.Source == move.Target && move.Guard == Term.True && move.Updates.Length == 0;

    private int[] Changed(Share[] shares)
    {
        HashSet<int> slots = [];
        foreach (var (part, moves) in shares.Where(share => cast.Keeps(share.Part.Slot)))
        {
            if (!cast.Blocks(part.Slot) || Array.Exists(moves, move => move.Source != move.Target))
                slots.Add(part.Slot.Number);
            foreach (Move move in moves)
                Array.ForEach(move.Updates, update => slots.Add(update.Slot));
        }
        return [.. slots];
    }

    // For some slots, those of the terms that read one of them.
    private Func<int[], Formula[]> Readers(Term[] terms)
    {
        var bySlot = new List<Term>?[model.Slots.Length];
        foreach (Term term in terms)
            Array.ForEach(Term.Reads(term), slot => (bySlot[slot] ??= []).Add(term));
        return slots => terms.Length == 0 ? [] : [.. slots.SelectMany(slot => bySlot[slot] ?? []).Distinct().Select(formulas.Of)];
    }

    private GuardedEvent Compile(int e, Formula[] invariants, Formula[] dutiesAfter, Formula[] alarmsAfter)
    {
        // A part that only loops has had its say in the sieve.
        Share[] kept = Array.FindAll(model.Shares[e], share =>
            cast.Keeps(share.Part.Slot)
                && !(sieveOf[share.Part.Slot.Number] is not null && Array.TrueForAll(share.Moves, Idles)));
        Share[] blocking = Array.FindAll(kept, share => cast.Blocks(share.Part.Slot));
        Dictionary<int, Share> writers = [];
        return new GuardedEvent
        {
            Actors = [.. blocking.Concat(kept.Where(share => !cast.Blocks(share.Part.Slot))).Select(ActorOf)],
            Blocking = blocking.Length,
            Conditions = [.. model.Needs[e].Where(cast.Blocks).Select(needs => formulas.Of(needs.Holds))],
            Needs = [.. model.Needs[e].Where(cast.Binds).Select(needs => formulas.Of(needs.Holds))],
            Invariants = invariants,
            Duties = dutiesAfter,
            Alarms = alarmsAfter,
            SharesWrites = kept.Any(share => share.Moves.SelectMany(move => move.Updates)
                .Any(update => !writers.TryAdd(update.Slot, share) && !ReferenceEquals(writers[update.Slot], share))),
            TwoResults = key => model.TwoResults(e,
                [.. model.Slots.Select(slot => cast.Keeps(slot) ? Layout.Fields[slot.Number].Read(key) : slot.Size)]),
        };
    }

    private Actor ActorOf(Share share)
    {
        Write WriteOf(Assignment update) =>
            new(model.Slots[update.Slot], Layout.Fields[update.Slot], formulas.Of(update.Value),
                cast.Binds(model.Slots[update.Slot]));
        Arc ArcOf(Move move) =>
            new(move.Target, move.Guard == Term.True ? null : formulas.Of(move.Guard), Array.ConvertAll(move.Updates, WriteOf));
        Slot slot = share.Part.Slot;
        return new Actor(Layout.Fields[slot.Number], share.Moves, ArcOf)
        {
            Sink = cast.HasSink(slot) ? slot.Size : Actor.None,
            Binds = cast.Binds(slot),
        };
    }

    private int[][] Threats(int[][] changes)
    {
        var bySlot = new List<int>?[model.Slots.Length];
        for (int e = 0; e < EventCount; e++)
        {
            if (model.Events.Controllable[e] || !steps[e].IsRefusable)
                continue;
            IEnumerable<Term> guards = model.Shares[e].SelectMany(share => share.Moves).Select(move => move.Guard);
            int[] read = Term.Reads(guards.Concat(model.Needs[e].Select(needs => needs.Holds)));
            foreach (int slot in read.Union(model.Shares[e].Select(share => share.Part.Slot.Number)))
                (bySlot[slot] ??= []).Add(e);
        }
        return Array.ConvertAll(changes,
            slots => slots.SelectMany(slot => bySlot[slot] ?? []).Distinct().Take(MostThreats).ToArray());
    }
}
