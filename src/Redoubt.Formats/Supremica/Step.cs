using Redoubt.Problems;

namespace Redoubt.Formats.Supremica;

/// <summary>
/// The guard and the updates of an edge. To Supremica, guards and actions together are one condition on the old and the new
/// values, in no order: the edge cannot be taken where two actions disagree, or one leaves its variable's range.
/// </summary>
internal sealed record Step(Expression Guard, Update[] Updates)
{
    public static Step Plain { get; } = new(Expression.True, []);

    public bool IsPlain => Guard.Is(true) && Updates.Length == 0;

    /// <summary>Whether an expression speaks of new values.</summary>
    public static bool Assigns(Element expression) =>
        IsAction(expression) || expression.Applies("'", 1) || Array.Exists(expression.Children, Assigns);

    public static bool IsAction(Element expression) =>
        expression is { Tag: "BinaryExpression", Detail: "=" or "+=" or "-=" or "*=" or "/=" or "%=", Children.Length: 2 };

    public static Step Read(IEnumerable<(Element Condition, Context Context)> parts, Expansion whole, Place place)
    {
        OrderedDictionary<string, Value> next = [];
        List<Expression> guards = [];
        List<(Element Condition, Context Context)> tests = [];
        foreach (var (part, context) in parts)
        {
            foreach (Element conjunct in Conjuncts(part))
            {
                if (Assignment(conjunct, context) is not var (variable, value))
                    tests.Add((conjunct, context));
                else if (!next.TryAdd(variable.Name, value))
                    guards.Add(ModuleExpressions.Equal(next[variable.Name], value, conjunct));
            }
        }
        foreach (var (test, context) in tests)
        {
            guards.Add((context with { Next = next }).Condition(test));
            if (guards[^1].Is(false))
                return new(Expression.False, []);
        }

        Update[] updates =
            [.. next.Select(pair => new Update(
                pair.Key, whole.Placed((pair.Value as Member)?.Expression ?? ((Number)pair.Value).Expression, place)))];
        var bounds = new Bounds(whole.Variables, Expression.And(guards));
        guards.AddRange(updates.Select(update => bounds.InRange(whole.Variables[update.Variable], update.Value)));
        return new(whole.Placed(Expression.And(guards), place), updates);
    }

    private static IEnumerable<Element> Conjuncts(Element condition) =>
        condition.Applies("&", 2) ? condition.Children.SelectMany(Conjuncts) : [condition];

    private static (Variable, Value)? Assignment(Element part, Context context)
    {
        (Variable, Value) Set(Element name, Value value, Element at)
        {
            Variable variable = context.VariableOf(name);
            return (variable,
                variable.Kind == VariableKind.Enumeration
                    ? ModuleExpressions.AsMember(value, at)
                    : ModuleExpressions.AsNumber(value, at));
        }

        if (IsAction(part) && part.Children is [var name, var right])
        {
            if (!name.IsIdentifier)
                throw name.Error("Only a variable can be assigned. Name one on the left.");
            if (part.Detail == "=")
                return Set(name, context.Evaluate(right), right);
            Operator op = Array.Find(ModuleExpressions.Binary, known => known.Text == part.Detail[..1]).Operator;
            return Set(name, context.Arithmetic(op, context.Numeric(name), context.Numeric(right), right), right);
        }
        if (part.Applies("'", 1))
            return Set(part.Only, Number.Of(1), part);
        if (part.Applies("!", 1) && part.Only.Applies("'", 1))
            return Set(part.Only.Only, Number.Of(0), part);
        for (int side = 0; side < 2 && part.Applies("==", 2); side++)
        {
            if (part.Children[side].Applies("'", 1) && part.Children[1 - side] is var value && !Assigns(value))
                return Set(part.Children[side].Only, context.Evaluate(value), value);
        }
        return null;
    }
}
