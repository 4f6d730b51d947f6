using Redoubt.Formats.Models;
using Redoubt.Formats.Text;

namespace Redoubt.Formats.Cif;

/// <summary>Parses predicates and invariants, and refuses every expression over data.</summary>
internal sealed class CifPredicateParser(CifTokens tokens)
{
    private int depth;

    /// <summary>Predicates with commas between, all of which must hold.</summary>
    public Expression Conjunction() => Join(Connective.And, tokens.List(Expression));

    public Expression Expression()
    {
        Expression left = Disjunction();
        return tokens.Take("=>") ? new Operation(left.Place, Connective.Or, Not(left), Disjunction())
            : tokens.Take("<=>") ? new Operation(left.Place, Connective.Equal, left, Disjunction())
            : left;
    }

    /// <summary>The rest of a statement of invariants. The caller may have had to take the name of the first.</summary>
    public InvariantDeclaration[] Invariants(AutomatonKind kind, string? firstName = null)
    {
        List<InvariantDeclaration> invariants = [Invariant(kind, firstName ?? Label())];
        while (tokens.Take(","))
            invariants.Add(Invariant(kind, Label()));
        tokens.Expect(";");
        return [.. invariants];
    }

    /// <summary>Takes a name and its colon, if they come next.</summary>
    public string? Label()
    {
        if (tokens.Current.Kind != TokenKind.Name || tokens.Ahead.Word != ":")
            return null;
        string name = tokens.Identifier();
        tokens.Take();
        return name;
    }

    private InvariantDeclaration Invariant(AutomatonKind kind, string? name)
    {
        Place place = tokens.Place;
        if (tokens.Current.Word == "{" || tokens.Ahead.Word == "needs")
        {
            Reference[] events = Events();
            tokens.Expect("needs");
            return new(place, name, kind, events, Expression());
        }
        Expression condition = Expression();
        return tokens.Take("disables")
            ? new(place, name, kind, Events(), Not(condition))
            : new(place, name, kind, null, condition);
    }

    private Reference[] Events()
    {
        if (!tokens.Take("{"))
            return [tokens.Reference()];
        Reference[] events = tokens.List(tokens.Reference);
        tokens.Expect("}");
        return events;
    }

    private Expression Disjunction() => Chain("or", Connective.Or, () => Chain("and", Connective.And, Comparison));

    private Expression Chain(string word, Connective connective, Func<Expression> operand)
    {
        List<Expression> operands = [operand()];
        while (tokens.Take(word))
            operands.Add(operand());
        return Join(connective, [.. operands]);
    }

    private Expression Comparison()
    {
        Expression left = Factor();
        while (tokens.Current.Word is "=" or "!=")
            left = new Operation(left.Place, Connective.Equal, left, tokens.Take().Word == "=" ? Factor() : Not(Factor()));
        return tokens.Current.Word is "<" or "<=" or ">" or ">=" or "in" or "sub" or "+" or "-" or "*" or "/" or "div" or "mod"
            or "(" or "[" or "'"
            ? throw Data()
            : left;
    }

    private Expression Factor()
    {
        Place place = tokens.Place;
        if (++depth > CifLimits.DeepestNesting)
            throw CifLimits.TooDeep(place);
        Expression factor = tokens.Current.Kind == TokenKind.Name ? tokens.Reference()
            : tokens.Take("true") ? new Operation(place, Connective.And)
            : tokens.Take("false") ? new Operation(place, Connective.Or)
            : tokens.Take("not") ? Not(Factor())
            : tokens.Take("(") ? Closed(Expression(), ")")
            : tokens.Take("if") ? Closed(Branches(), "end")
            : tokens.Current.Kind is TokenKind.Number or TokenKind.Quoted
                || tokens.Current.Word is "time" or "switch" or "self" or "[" or "{" or "<" or "-" or "+" or "?" ? throw Data()
            : throw tokens.Unexpected("a predicate");
        depth--;
        return factor;
    }

    private Expression Branches()
    {
        Stack<(Expression Condition, Expression Value)> branches = [];
        do
            branches.Push((Closed(Conjunction(), ":"), Expression()));
        while (tokens.Take("elif"));
        tokens.Expect("else");
        return branches.Aggregate(
            Expression(),
            (rest, branch) => new Operation(branch.Condition.Place, Connective.If, branch.Condition, branch.Value, rest));
    }

    private Expression Closed(Expression inner, string word)
    {
        tokens.Expect(word);
        return inner;
    }

    private InputException Data() => tokens.Place.Error(
        $"Expressions over data are not supported (found {Phrases.Quote(tokens.Current.Text)}). "
        + "Write the predicate with locations, 'alg bool' names, not, and, or, =>, <=> and if.");

    private static Operation Not(Expression operand) => new(operand.Place, Connective.Not, operand);

    private static Expression Join(Connective connective, Expression[] operands) =>
        operands is [var only] ? only : new Operation(operands[0].Place, connective, operands);
}
