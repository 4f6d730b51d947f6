using System.Text.Json;
using Redoubt.Automata;
using Redoubt.Formats.Models;
using Redoubt.Problems;

namespace Redoubt.Cli.Printing;

/// <summary>What <c>info</c> prints of variables, definitions, invariants and guards.</summary>
internal static class DataReport
{
    private const int MostRows = 30, LongestCell = 90;

    public static void WriteJson(Utf8JsonWriter writer, ModelFile file)
    {
        ModelData data = file.Data;
        writer.WriteObjects("variables", data.Variables.Select(declared => declared.Item), variable =>
        {
            writer.WriteString("name", variable.Name);
            writer.WriteString(
                "type", variable.Kind switch { VariableKind.Logical => "bool", VariableKind.Range => "int", _ => "enum" });
            if (variable.Kind == VariableKind.Range)
            {
                writer.WriteNumber("lowest", variable.Lowest);
                writer.WriteNumber("highest", variable.Highest);
            }
            if (variable.Kind == VariableKind.Enumeration)
                writer.WriteStrings("values", variable.Values);
            writer.WriteString("initial", variable.Initial);
            writer.WriteBoolean("input", variable.IsInput);
        });
        writer.WriteObjects("definitions", data.Definitions.Select(declared => declared.Item), definition =>
        {
            writer.WriteString("name", definition.Name);
            writer.WriteString("value", $"{definition.Value}");
        });
        writer.WriteObjects("invariants", data.Invariants, invariant =>
        {
            writer.WriteString("name", invariant.Item.Name);
            writer.WriteKeyword("kind", invariant.Kind == AutomatonKind.Unspecified ? null : invariant.Kind);
            writer.WriteString("event", invariant.Item.Event);
            writer.WriteString("condition", $"{invariant.Item.Condition}");
        });
        writer.WriteObjects("guards", Guarded(file), guarded =>
        {
            var (automaton, edge) = guarded;
            writer.WriteString("automaton", automaton.Name);
            writer.WriteString("from", automaton.StateName(edge.Source));
            writer.WriteString("event", edge.Event);
            writer.WriteString("when", edge.Guard?.ToString());
            writer.WriteStrings("do", Updates(edge));
            writer.WriteString("to", automaton.StateName(edge.Target));
        });
        writer.WriteStrings("initial", data.Initial.Select(when => $"{when.Item}"));
        writer.WriteStrings("marked", data.Marked.Select(when => $"{when.Item}"));
        writer.WriteStrings("forbidden", data.Forbidden.Select(when => $"{when.Item}"));
    }

    public static void Print(Session session, ModelFile file)
    {
        ModelData data = file.Data;
        Rows(session, ["Variable", "Values", "Initial"], [.. data.Variables.Select(declared => declared.Item)], variable =>
            [variable.Name, Values(variable), variable.IsInput ? "any (input)" : variable.Initial ?? "any"]);
        Rows(session, ["Definition", "Value"], data.Definitions, declared => [declared.Item.Name, $"{declared.Item.Value}"]);
        Rows(session, ["Invariant", "Kind", "Says"], data.Invariants, declared =>
            [declared.Item.Name, declared.Kind == AutomatonKind.Unspecified ? "-" : Text.Keyword(declared.Kind),
                $"{declared.Item}"]);
        Rows(session, ["Automaton", "From", "Event", "When", "Do"], [.. Guarded(file)], row =>
        [
            row.Automaton.Name, row.Automaton.StateName(row.Edge.Source), row.Edge.Event,
            row.Edge.Guard?.ToString() ?? "-", row.Edge.Updates.IsEmpty ? "-" : string.Join(", ", Updates(row.Edge)),
        ]);
        List<(string Role, Expression When)> predicates =
        [
            .. data.Initial.Select(when => ("initial", when.Item)),
            .. data.Marked.Select(when => ("marked", when.Item)),
            .. data.Forbidden.Select(when => ("forbidden", when.Item)),
        ];
        Rows(session, ["Predicate", "Says"], predicates, row => [row.Role, $"{row.When}"]);
    }

    private static void Rows<T>(Session session, string[] titles, IReadOnlyList<T> items, Func<T, string[]> cells)
    {
        if (items.Count == 0)
            return;
        var table = new Table(titles);
        foreach (T item in items.Take(MostRows))
            table.Add([.. cells(item).Select(cell => cell.Length > LongestCell ? $"{cell[..LongestCell]}..." : cell)]);
        table.Print(session);
        if (items.Count > MostRows)
            session.Print($"... and {items.Count - MostRows:N0} more, which --json lists.");
        session.Print();
    }

    private static string Values(Variable variable) => variable.Kind switch
    {
        VariableKind.Logical => "bool",
        VariableKind.Range => $"{variable.Lowest} to {variable.Highest}",
        _ => string.Join(", ", variable.Values),
    };

    private static IEnumerable<string> Updates(GuardedTransition edge) =>
        edge.Updates.Select(update => $"{update.Variable} := {update.Value}");

    private static IEnumerable<(Automaton Automaton, GuardedTransition Edge)> Guarded(ModelFile file) => file.Automata
        .Select(model => model.Automaton).Where(automaton => automaton.HasData)
        .SelectMany(a => a.GuardedTransitions.Where(edge => edge is not { Guard: null, Updates: [] }).Select(edge => (a, edge)));
}
