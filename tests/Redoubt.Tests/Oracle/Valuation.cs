using System.Collections.Immutable;
using Redoubt.Problems;

namespace Redoubt.Tests.Oracle;

/// <summary>
/// A state of a model with data, by names: each variable's value and each automaton's location, as text. It evaluates
/// expressions as they were written, and uses nothing of the library's resolved model.
/// </summary>
internal sealed record Valuation(ImmutableSortedDictionary<string, string> Values, ImmutableArray<Definition> Definitions)
{
    /// <summary>The location of a broken requirement, or of a recogniser that can no longer accept.</summary>
    public const string Gone = "-";

    public string this[string name] => Values[name];

    public static Valuation Empty(ImmutableArray<Definition> definitions) =>
        new(ImmutableSortedDictionary.Create<string, string>(StringComparer.Ordinal), definitions);

    public static IEnumerable<string> Domain(Variable variable) => variable.Kind switch
    {
        VariableKind.Logical => ["false", "true"],
        VariableKind.Range => Enumerable.Range(variable.Lowest, variable.Highest - variable.Lowest + 1)
            .Select(value => $"{value}"),
        _ => variable.Values,
    };

    public Valuation With(string name, string value) => this with { Values = Values.SetItem(name, value) };

    public bool Holds(Expression? condition) => condition is null || Value(condition) == "true";

    public string Value(Expression expression)
    {
        string Text(int i) => Value(expression.Operands[i]);
        bool Truth(int i) => Holds(expression.Operands[i]);
        long Number(int i) => long.Parse(Text(i), System.Globalization.CultureInfo.InvariantCulture);
        object value = expression.Operator switch
        {
            Operator.Boolean => expression.Number != 0,
            Operator.Integer => expression.Number,
            Operator.Not => !Truth(0),
            Operator.And => expression.Operands.All(Holds),
            Operator.Or => expression.Operands.Any(Holds),
            Operator.Implies => !Truth(0) || Truth(1),
            Operator.Iff or Operator.Equal => Text(0) == Text(1),
            Operator.NotEqual => Text(0) != Text(1),
            Operator.Less => Number(0) < Number(1),
            Operator.LessOrEqual => Number(0) <= Number(1),
            Operator.Greater => Number(0) > Number(1),
            Operator.GreaterOrEqual => Number(0) >= Number(1),
            Operator.Negate => -Number(0),
            Operator.Abs => Math.Abs(Number(0)),
            Operator.Sign => (long)Math.Sign(Number(0)),
            Operator.Add => Number(0) + Number(1),
            Operator.Subtract => Number(0) - Number(1),
            Operator.Multiply => Number(0) * Number(1),
            Operator.Divide => Number(0) / Number(1),
            Operator.Modulo => Number(0) % Number(1),
            Operator.Min => Math.Min(Number(0), Number(1)),
            Operator.Max => Math.Max(Number(0), Number(1)),
            Operator.If => Text(Truth(0) ? 1 : 2),
            _ when expression.Path is [var automaton, var state] => Values[automaton] == state,
            _ when Definitions.FirstOrDefault(one => one.Name == expression.Name) is { } definition => Value(definition.Value),
            _ => Values.GetValueOrDefault(expression.Name, expression.Name),
        };
        return value is bool truth ? truth ? "true" : "false" : FormattableString.Invariant($"{value}");
    }

    public override string ToString() => string.Join(',', Values.Select(entry => $"{entry.Key}={entry.Value}"));
}
