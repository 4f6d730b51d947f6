namespace Redoubt.Problems;

/// <summary>
/// Lists the ways to start that some conditions leave. Slots get their values in turn, and a choice is dropped as soon as a
/// condition is false whatever the later ones are.
/// </summary>
internal sealed class InitialStates
{
    /// <summary>The index of a slot whose value is not chosen.</summary>
    public const int Open = -1;

    private const long Unknown = long.MinValue;

    private readonly Model model;
    private readonly Budget budget;
    private readonly Term[] conditions;
    private readonly int[] free;
    private readonly ILookup<int, Term> readers;
    private readonly long[] values, stamps;
    private long stamp;

    /// <param name="model">The model.</param>
    /// <param name="slots">The slots to choose.</param>
    /// <param name="conditions">What must hold.</param>
    /// <param name="budget">The limits.</param>
    public InitialStates(Model model, IEnumerable<Slot> slots, IEnumerable<Term> conditions, Budget budget)
    {
        (this.model, this.budget) = (model, budget);
        this.conditions = [.. conditions.SelectMany(term => term.Kind == TermKind.And ? term.Operands : [term])];
        free = [.. slots.Where(slot => slot.Starts.Length > 1).Select(slot => slot.Number)];
        readers = (free.Length == 0 ? [] : this.conditions).SelectMany(term => Term.Reads(term).Select(slot => (slot, term)))
            .ToLookup(pair => pair.slot, pair => pair.term);
        (values, stamps) = (new long[model.TermCount], new long[model.TermCount]);
    }

    /// <summary>The first states, up to <paramref name="most"/>, each with an index for every slot.</summary>
    /// <param name="settled">The indices of the slots before those to choose.</param>
    /// <param name="most">When to stop.</param>
    public List<int[]> List(int[] settled, int most)
    {
        int[] state = [.. settled, .. model.Slots.Skip(settled.Length).Select(slot => slot.Starts is [int only] ? only : Open)];
        List<int[]> found = [];
        int[] tried = new int[free.Length];
        for (int depth = MayHold(conditions, state) ? 0 : -1; depth >= 0 && found.Count < most;)
        {
            budget.Step();
            if (depth == free.Length)
            {
                found.Add([.. state]);
                depth--;
            }
            else if (model.Slots[free[depth]].Starts is var starts && tried[depth] == starts.Length)
            {
                (state[free[depth]], tried[depth]) = (Open, 0);
                depth--;
            }
            else
            {
                state[free[depth]] = starts[tried[depth]++];
                depth += MayHold(readers[free[depth]], state) ? 1 : 0;
            }
        }
        return found;
    }

    /// <summary>Whether no condition is false. For a state with every slot chosen, whether all hold.</summary>
    public bool MayHold(IEnumerable<Term> terms, int[] state)
    {
        stamp++;
        return terms.All(term => Value(term, state) != 0);
    }

    /// <summary>The value of a term, or null if it may depend on a slot that is <see cref="Open"/>.</summary>
    public long? Settled(Term term, int[] state)
    {
        stamp++;
        return Value(term, state) is not Unknown and long value ? value : null;
    }

    private long Value(Term term, int[] state)
    {
        if (stamps[term.Id] != stamp)
            (values[term.Id], stamps[term.Id]) = (Compute(term, state), stamp);
        return values[term.Id];
    }

    private long Compute(Term term, int[] state)
    {
        switch (term.Kind)
        {
            case TermKind.Constant:
                return term.Value;
            case TermKind.Read or TermKind.Is when state[term.Slot] == Open:
                return Unknown;
            case TermKind.Read:
                return model.Slots[term.Slot].ValueAt(state[term.Slot]);
            case TermKind.Is:
                return state[term.Slot] == term.Value ? 1 : 0;
            case TermKind.And or TermKind.Or:
                long decisive = term.Kind == TermKind.And ? 0 : 1, result = 1 - decisive;
                foreach (Term operand in term.Operands)
                {
                    if (Value(operand, state) == decisive)
                        return decisive;
                    result = values[operand.Id] == Unknown ? Unknown : result;
                }
                return result;
        }
        long first = Value(term.Operands[0], state);
        return first == Unknown ? Unknown
            : term.Kind == TermKind.Not ? 1 - first
            : term.Kind == TermKind.If ? Value(term.Operands[first != 0 ? 1 : 2], state)
            : Value(term.Operands[1], state) is not Unknown and long second ? Term.Apply(term.Kind, first, second)
            : Unknown;
    }
}
