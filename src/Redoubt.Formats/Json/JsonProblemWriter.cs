using System.Globalization;
using Redoubt.Formats.Documents;
using Redoubt.Formats.Text;
using Redoubt.Problems;

namespace Redoubt.Formats.Json;

/// <summary>Writes a problem with all its automata in place.</summary>
internal static class JsonProblemWriter
{
    public static void Write(Problem problem, Stream stream)
    {
        var output = new Utf8Output(stream);
        Utf8Output Key(string key) => output.Write($",\n  \"{key}\": ");

        output.Write("{\n  \"version\": 1"u8);
        Key("events")
            .Write(Map([("uncontrollable", Names(problem.Uncontrollable)), ("unobservable", Names(problem.Unobservable))]));
        JsonAutomatonWriter.WriteList(problem.Plant, Key("plant"), "  ");
        if (!problem.Requirements.IsEmpty)
            JsonAutomatonWriter.WriteList(problem.Requirements, Key("requirements"), "  ");
        Key("damage").Write("["u8);
        for (int i = 0; i < problem.Damage.Length; i++)
            Write(problem.Damage[i], output.Write(i > 0 ? ",\n    "u8 : "\n    "u8));
        output.Write(problem.Damage.IsEmpty ? "]"u8 : "\n  ]"u8);
        Key("attacker").Write(Map(Entries(problem.Attacker)));
        if (problem.Protection is { Costs.IsEmpty: false } or { Impossible.IsEmpty: false })
        {
            var costs = problem.Protection.Costs.OrderBy(cost => cost.Key, StringComparer.Ordinal)
                .Select(cost => (cost.Key, cost.Value.ToString(CultureInfo.InvariantCulture)));
            Key("protection").Write(Map([("costs", Map(costs)), ("impossible", Names(problem.Protection.Impossible))]));
        }
        Key("alarm").Write(problem.Alarm == Alarm.Halt ? "\"halt\""u8 : "\"disable\""u8);
        Key("detector").Write(problem.Detector == Detector.Model ? "\"model\""u8 : "\"supervisor\""u8);
        if (!problem.Supervisor.IsEmpty)
            JsonAutomatonWriter.WriteList(problem.Supervisor, Key("supervisor"), "  ");
        output.Write("\n}\n"u8).Flush();
    }

    private static void Write(Damage damage, Utf8Output output)
    {
        switch (damage)
        {
            case StateDamage states:
                // A key stands once, so two conditions on one automaton become their intersection.
                var conditions =
                    states.Conditions.GroupBy(condition => condition.Automaton, condition => condition.States.AsEnumerable())
                    .Select(group => (group.Key, Names(group.Aggregate(Enumerable.Intersect))));
                output.Write(Map([("states", Map(conditions))]));
                break;
            case ViolationDamage violation:
                output.Write(Map([("violates", Quoting.Always(violation.Requirement))]));
                break;
            case LanguageDamage language:
                JsonAutomatonWriter.Write(language.Recogniser, output.Write("{\"language\": "u8), "    ");
                output.Write("}"u8);
                break;
            default:
                output.Write("\"deviation\""u8);
                break;
        }
    }

    private static IEnumerable<(string, string)> Entries(Attacker attacker)
    {
        yield return ("model", attacker.Model == AttackerModel.Rewrite ? "\"rewrite\"" : "\"insert-delete\"");
        if (attacker.Bound != 1)
        {
            yield return ("bound", attacker.Bound == Attacker.Unbounded
                ? "\"unbounded\""
                : attacker.Bound.ToString(CultureInfo.InvariantCulture));
        }

        if (attacker.Compromised is { } compromised)
            yield return ("compromised", Names(compromised));
        if (!attacker.Rewrites.IsEmpty)
        {
            yield return ("rewrites", Map(attacker.Rewrites.GroupBy(rewrite => rewrite.Event).Select(
                group => (group.Key, List(group.SelectMany(rewrite => rewrite.Reports).Select(reports => Names(reports)))))));
        }
        if (!attacker.Actuators.IsEmpty)
            yield return ("actuators", Names(attacker.Actuators));
    }

    private static string Names(IEnumerable<string> names) => List(names.Select(Quoting.Always));

    private static string List(IEnumerable<string> values) => $"[{string.Join(", ", values)}]";

    private static string Map(IEnumerable<(string Key, string Value)> entries) =>
        $"{{{string.Join(", ", entries.Select(entry => $"{Quoting.Always(entry.Key)}: {entry.Value}"))}}}";
}
