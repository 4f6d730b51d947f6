using Redoubt.Formats.Text;
using Redoubt.Problems;

namespace Redoubt.Formats.Cif;

/// <summary>Looks names up by CIF's rules of scope, and turns expressions into predicates over locations.</summary>
internal sealed class CifResolver
{
    private int depth;

    /// <summary>
    /// A name from the scope outwards; after a leading dot, from the enclosing definition; after ^, from the top.
    /// </summary>
    public Symbol Find(Reference reference, CifScope scope)
    {
        string name = reference.Name;
        bool absolute = name[0] is '.' or '^';
        while (absolute && scope.Outer is { } outer && (name[0] == '^' || scope.Definition is null))
            scope = outer;
        string[] parts = name[(absolute ? 1 : 0)..].Split('.');
        CifScope home = scope;
        while (!absolute && !home.Members.ContainsKey(parts[0]) && home.Outer is { } outer)
            home = outer;
        if (!home.Members.TryGetValue(parts[0], out var member))
            throw Unknown(reference, parts[0], Visible(scope, absolute));

        Symbol symbol = Force(member.Symbol, reference.Place);
        for (int i = 1; i < parts.Length; i++)
        {
            if (symbol is not CifScope inner)
                throw Mismatch(reference with { Name = parts[i - 1] }, "a group, an automaton or an instance");
            if (!inner.Members.TryGetValue(parts[i], out member))
                throw Unknown(reference, parts[i], inner.Members.Keys);
            if (member.Symbol is Deferred { IsParameter: true })
            {
                throw reference.Place.Error(
                    $"{Phrases.Quote(name)} is a parameter, hidden outside its definition. Name its argument.");
            }

            symbol = Force(member.Symbol, reference.Place);
        }
        return symbol;
    }

    public T Find<T>(Expression expression, CifScope scope, string wanted) where T : Symbol =>
        expression is Reference reference
            ? Find(reference, scope) as T ?? throw Mismatch(reference, wanted)
            : throw expression.Place.Error($"Found a predicate where {wanted} is needed. Give its name.");

    public CifEvent Event(Expression expression, CifScope scope) => Find<CifEvent>(expression, scope, "an event");

    public Predicate Predicate(Expression expression, CifScope scope)
    {
        if (expression is Reference reference)
        {
            return Find(reference, scope) switch
            {
                Predicate value => value,
                CifLocation location => Cif.Predicate.In(location),
                _ => throw Mismatch(reference, "a location or an 'alg bool'"),
            };
        }
        var operation = (Operation)expression;
        Descend(operation.Place);
        Predicate[] operands = Array.ConvertAll(operation.Operands, operand => Predicate(operand, scope));
        depth--;
        return operation.Connective switch
        {
            Connective.Not => operands[0].Not(),
            Connective.And => Cif.Predicate.All(operands),
            Connective.Or => Cif.Predicate.Any(operands),
            Connective.Equal => operands[0].Choose(operands[1], operands[1].Not()),
            _ => operands[0].Choose(operands[1], operands[2]),
        };
    }

    private Symbol Force(Symbol symbol, Place place)
    {
        if (symbol is not Deferred deferred)
            return symbol;
        Descend(place);
        Symbol value = deferred.Value;
        depth--;
        return value;
    }

    private void Descend(Place place)
    {
        if (++depth > CifLimits.LongestChain)
        {
            throw place.Error(
                $"Names and operators depend on one another beyond the limit of {CifLimits.LongestChain} levels. Flatten them.");
        }
    }

    private static IEnumerable<string> Visible(CifScope start, bool absolute)
    {
        for (CifScope? scope = start; scope is not null; scope = absolute ? null : scope.Outer)
        {
            foreach (string name in scope.Members.Keys)
                yield return name;
        }
    }

    private static InputException Unknown(Reference reference, string part, IEnumerable<string> known) => reference.Place.Error(
        $"Unknown name {Phrases.Quote(part)}{(part == reference.Name ? "" : $" in {Phrases.Quote(reference.Name)}")}. "
        + Spelling.Suggest(part, known));

    private static InputException Mismatch(Reference reference, string wanted) => reference.Place.Error(
        $"{Phrases.Quote(reference.Name)} is not {wanted}, which is needed here. "
            + "Correct the name; a leading '^' looks it up from the top.");
}
