namespace Redoubt.Problems;

/// <summary>What a <see cref="Term"/> computes. A Boolean is 0 or 1, and a literal is its number within the model.</summary>
internal enum TermKind
{
    /// <summary><see cref="Term.Value"/>.</summary>
    Constant,

    /// <summary>The value of the variable in <see cref="Term.Slot"/>: see <see cref="Problems.Slot.ValueAt"/>.</summary>
    Read,

    /// <summary>Whether <see cref="Term.Slot"/> holds the index <see cref="Term.Value"/>.</summary>
    Is,
    Not,

    /// <summary>This and <see cref="Or"/> take two operands or more.</summary>
    And,
    Or,
    If,

    /// <summary>This and the following take two operands, and <see cref="Term.Apply"/> defines them.</summary>
    Equal,
    Less,
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Min,
    Max,
}

/// <summary>What a <see cref="Term"/> stands for.</summary>
internal enum TermType
{
    Boolean,
    Integer,
    Literal,
}

/// <summary>
/// An expression with its names looked up and its types checked. A definition is one term wherever it is used, so terms form a
/// graph that can be exponentially smaller than their text: walk them with a memo. No term can overflow or divide by zero.
/// </summary>
internal sealed class Term
{
    public static Term False { get; } = new() { Id = 0 };

    public static Term True { get; } = new() { Id = 1, Value = 1 };

    /// <summary>Its number within its model, below <see cref="Model.TermCount"/>. Operands have lower ones.</summary>
    public required int Id { get; init; }

    public TermKind Kind { get; init; }

    public TermType Type { get; init; }

    public Term[] Operands { get; init; } = [];

    public int Slot { get; init; } = -1;

    public long Value { get; init; }

    /// <summary>A bound on the absolute value of an integer.</summary>
    public double Magnitude { get; init; }

    public static long Apply(TermKind kind, long left, long right) => kind switch
    {
        TermKind.Equal => left == right ? 1 : 0,
        TermKind.Less => left < right ? 1 : 0,
        TermKind.Add => left + right,
        TermKind.Subtract => left - right,
        TermKind.Multiply => left * right,
        TermKind.Divide => left / right,
        TermKind.Modulo => left % right,
        TermKind.Min => Math.Min(left, right),
        TermKind.Max => Math.Max(left, right),
        _ => throw new ArgumentOutOfRangeException(nameof(kind)),
    };

    /// <summary>The slots that some terms read, ascending.</summary>
    public static int[] Reads(params IEnumerable<Term> terms)
    {
        HashSet<Term> seen = [];
        HashSet<int> slots = [];
        var open = new Stack<Term>(terms);
        while (open.TryPop(out Term? term))
        {
            if (term.Slot >= 0)
                slots.Add(term.Slot);
            if (term.Operands.Length == 0 || !seen.Add(term))
                continue;
            foreach (Term operand in term.Operands)
                open.Push(operand);
        }
        int[] sorted = [.. slots];
        Array.Sort(sorted);
        return sorted;
    }
}
