namespace Redoubt.Formats.Cif;

/// <summary>Parses the locations of an automaton with their edges.</summary>
internal sealed class CifLocationParser(CifTokens tokens, CifPredicateParser predicates)
{
    private readonly List<Edge> edges = [];
    private readonly List<InvariantDeclaration> invariants = [];

    public LocationDeclaration Location()
    {
        Place place = tokens.Place;
        tokens.Expect("location");
        string? name = tokens.Current.Word is ":" or ";" ? null : tokens.Identifier();
        if (tokens.Take(";"))
            return new(place, name, null, null, [], []);
        tokens.Expect(":");
        edges.Clear();
        invariants.Clear();
        List<Expression>? initial = null, marked = null;
        while (true)
        {
            if (tokens.Take("edge"))
                Edge();
            else if (tokens.Take("initial"))
                Flag(initial ??= []);
            else if (tokens.Take("marked"))
                Flag(marked ??= []);
            else if (tokens.Current.Word is "plant" or "requirement" or "supervisor" or "invariant")
                Invariants();
            else
                break;
        }
        CifRefusals.Check(tokens);
        Operation? All(List<Expression>? parts) => parts is null ? null : new(place, Connective.And, [.. parts]);
        return new(place, name, All(initial), All(marked), [.. edges], [.. invariants]);
    }

    private void Flag(List<Expression> conditions)
    {
        if (tokens.Current.Word != ";")
            conditions.Add(predicates.Conjunction());
        tokens.Expect(";");
    }

    private void Invariants()
    {
        var kind = CifParser.Kind(tokens);
        tokens.Take("invariant");
        invariants.AddRange(predicates.Invariants(kind));
    }

    private void Edge()
    {
        Reference[] events = tokens.List(Event);
        Expression? guard = tokens.Take("when") ? predicates.Conjunction() : null;
        CifRefusals.Check(tokens);
        string? target = tokens.Take("goto") ? tokens.Identifier() : null;
        tokens.Expect(";");
        foreach (Reference name in events)
            edges.Add(new(name, guard, target));
    }

    private Reference Event() => tokens.Current.Word is "tau" or "when" or "now" or "do" or "goto" or ";"
        ? throw tokens.Place.Error(
            "Edges with 'tau' or no event are not supported. Declare an uncontrollable event for the step, "
                + "and list it as unobservable.")
        : tokens.Reference();
}
