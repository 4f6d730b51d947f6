using Redoubt.Problems;

namespace Redoubt.Certification.Interpreter;

/// <summary>The values of terms in one state, which is an index for each slot and must not change.</summary>
internal sealed class Valuation(Model model, int[] state)
{
    private readonly Dictionary<Term, long> known = [];

    public bool Holds(Term term) => Value(term) != 0;

    public bool Holds(IEnumerable<Constraint> constraints) => constraints.All(constraint => Holds(constraint.Holds));

    public long Value(Term term) => known.TryGetValue(term, out long value) ? value : known[term] = term.Kind switch
    {
        TermKind.Constant => term.Value,
        TermKind.Read => model.Slots[term.Slot].ValueAt(state[term.Slot]),
        TermKind.Is => state[term.Slot] == term.Value ? 1 : 0,
        TermKind.Not => 1 - Value(term.Operands[0]),
        TermKind.And => term.Operands.All(Holds) ? 1 : 0,
        TermKind.Or => term.Operands.Any(Holds) ? 1 : 0,
        TermKind.If => Value(term.Operands[Holds(term.Operands[0]) ? 1 : 2]),
        _ => Term.Apply(term.Kind, Value(term.Operands[0]), Value(term.Operands[1])),
    };

    /// <summary>The moves that a part can take.</summary>
    public Move[] Moves(Share share) =>
        Array.FindAll(share.Moves, move => move.Source == state[share.Part.Slot.Number] && Holds(move.Guard));

    /// <summary>
    /// The state after some parts have taken their moves on an event. One with no move is broken, which is the index after its
    /// last location. A variable that leaves its range holds -1.
    /// </summary>
    /// <exception cref="ProblemException">The moves give two results.</exception>
    public int[] After(int e, IEnumerable<Share> shares)
    {
        // For each part, what each of its moves writes.
        Dictionary<int, int>[][] choices = [.. shares.Select(share => Moves(share).Select(move => Writes(share, move))
            .DefaultIfEmpty(new() { [share.Part.Slot.Number] = share.Part.Slot.Size }).ToArray())];
        int[] next = [.. state];
        foreach (int slot in choices.SelectMany(part => part).SelectMany(writes => writes.Keys).Distinct())
        {
            HashSet<int> values =
                [.. choices.SelectMany(part => part).Where(writes => writes.ContainsKey(slot)).Select(writes => writes[slot])];
            if (choices.All(part => part.Any(writes => !writes.ContainsKey(slot))))
                values.Add(state[slot]);
            next[slot] = values.Count == 1 ? values.First() : throw model.TwoResults(e, state);
        }
        return next;
    }

    private Dictionary<int, int> Writes(Share share, Move move)
    {
        Dictionary<int, int> writes = new() { [share.Part.Slot.Number] = move.Target };
        foreach (Assignment update in move.Updates)
            writes[update.Slot] = model.Slots[update.Slot].IndexOf(Value(update.Value));
        return writes;
    }
}
