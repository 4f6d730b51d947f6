using Redoubt.Automata;
using Redoubt.Problems;

namespace Redoubt.Formats.Models;

/// <summary>Finds the variables and definitions that parts of a model mention.</summary>
internal static class Mentions
{
    public static IEnumerable<Update> Updates(IEnumerable<Automaton> automata) =>
        Edges(automata).SelectMany(edge => edge.Updates);

    /// <summary>The guards, and both sides of each update.</summary>
    public static IEnumerable<Expression> Expressions(IEnumerable<Automaton> automata) => Edges(automata).SelectMany(edge =>
        edge.Updates.SelectMany(update => (Expression[])[Expression.ValueOf(update.Variable), update.Value])
            .Append(edge.Guard ?? Expression.True));

    /// <summary>The names that some expressions use, directly or through these definitions.</summary>
    public static HashSet<string> Names(IEnumerable<Expression> roots, IEnumerable<Definition> definitions)
    {
        Dictionary<string, Expression> values = new(StringComparer.Ordinal);
        foreach (Definition definition in definitions)
            values.TryAdd(definition.Name, definition.Value);
        HashSet<string> names = new(StringComparer.Ordinal);
        HashSet<Expression> seen = [];
        var open = new Stack<Expression>(roots);
        while (open.TryPop(out Expression? next))
        {
            if (next.Operator is Operator.Name or Operator.Value)
            {
                if (names.Add(next.Name) && values.TryGetValue(next.Name, out Expression? value))
                    open.Push(value);
            }
            else if (!next.Operands.IsEmpty && seen.Add(next))
            {
                foreach (Expression operand in next.Operands)
                    open.Push(operand);
            }
        }
        return names;
    }

    private static IEnumerable<GuardedTransition> Edges(IEnumerable<Automaton> automata) =>
        automata.Where(automaton => automaton.HasData).SelectMany(automaton => automaton.GuardedTransitions);
}
