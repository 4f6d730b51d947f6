using System.Globalization;
using System.Numerics;
using System.Text.Json.Nodes;

namespace Redoubt.Bench.Suites;

/// <summary>What is known of an answer besides its verdict.</summary>
/// <param name="PlantStates">The exact count.</param>
/// <param name="Breaks">For every sensor with a finding, the commands that end its attacks.</param>
/// <param name="Harmless">All sensors with no finding.</param>
internal sealed record Expectation(
    BigInteger? PlantStates = null, IReadOnlyDictionary<string, string[]>? Breaks = null, string[]? Harmless = null)
{
    /// <summary>A count of any length, read from its digits. Null if it is no integer literal.</summary>
    public static BigInteger? Count(JsonNode? number) =>
        BigInteger.TryParse(number?.ToJsonString(), NumberStyles.None, CultureInfo.InvariantCulture, out BigInteger count)
            ? count
            : null;

    public IEnumerable<string> Faults(JsonObject answer)
    {
        if (PlantStates is not null && Count(answer["plantStates"]) != PlantStates)
            yield return $"expected {PlantStates} plant states";
        if (Breaks is null && Harmless is null)
            yield break;
        if (answer["findings"] is not JsonArray findings || answer["sensors"] is not JsonArray sensors)
        {
            yield return "the answer is no audit";
            yield break;
        }
        if (answer["undecided"] is JsonArray { Count: > 0 and var open })
            yield return $"{open} cells are undecided";

        ILookup<string, string> ends = findings.ToLookup(
            finding => string.Join('+', finding!["sensors"]!.AsArray().Select(name => (string?)name)),
            finding => (string?)finding!["riskyPair"]?.AsArray().LastOrDefault()?["event"] ?? "");
        foreach (string sensor in Breaks?.Keys.Union(ends.Select(found => found.Key)) ?? [])
        {
            string expected = List(Breaks!.GetValueOrDefault(sensor) ?? []), got = List(ends[sensor]);
            if (expected != got)
                yield return $"expected {sensor} to break {expected}, got {got}";
        }
        string harmless = List(sensors.Select(sensor => (string)sensor!["name"]!).Where(name => !ends.Contains(name)));
        if (Harmless is not null && List(Harmless) != harmless)
            yield return $"expected {List(Harmless)} to be harmless, got {harmless}";
    }

    private static string List(IEnumerable<string> names) =>
        $"[{string.Join(", ", names.Distinct().Order(StringComparer.Ordinal))}]";
}
