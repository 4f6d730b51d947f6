using System.Numerics;
using System.Text.Json;
using System.Text.Json.Nodes;
using Redoubt.Bench.Running;

namespace Redoubt.Bench.Suites;

/// <summary>Plants too large to list: generated ones, and the cases of a folder's expected.jsonl.</summary>
internal static class LargeSuite
{
    public const string Cases = "expected.jsonl";

    private const string OneLiar = "synth --compromised sensors --at-most 1 --model insert-delete";

    private const double Speedup = 5, SecondsUnderAttack = 2;

    public static Suite Generated { get; } = new("symbolic",
    [
        new("line-100-no-attack") { Expectation = new(2 * BigInteger.Pow(5, 99)), Target = new(Seconds: 1) },
        new("line-100-two-sensors") { Target = new(Seconds: SecondsUnderAttack) },
        new("airlocks-30", Command: OneLiar) { Expectation = new(2_519_684_103_869_745),
            Target = new(Seconds: SecondsUnderAttack) },
        new("airlocks-100", Command: OneLiar) { Target = new(Seconds: SecondsUnderAttack) },
        new("airlocks-30", "attackable", "audit") { Target = new(Seconds: SecondsUnderAttack) },
    ])
    { Basics = Column.Large };

    /// <summary>The cases whose "FILE COMMAND" contains every filter; null if the folder lists none.</summary>
    /// <param name="folder">Where the list is. Its files are relative to it.</param>
    /// <param name="filters">The texts to look for.</param>
    /// <param name="withEscet">Whether ESCET runs here. Otherwise the target comes from the time that a case records.</param>
    /// <exception cref="BenchException">A line is no case, or no case is left.</exception>
    public static Suite? Read(string folder, IReadOnlyList<string> filters, bool withEscet)
    {
        string path = Path.Combine(folder, Cases);
        if (!File.Exists(path))
            return null;
        List<Row> rows = [];
        foreach (var (index, line) in File.ReadLines(path).Index().Where(pair => !string.IsNullOrWhiteSpace(pair.Item)))
        {
            try
            {
                rows.Add(RowOf(JsonNode.Parse(line)?.AsObject() ?? [], folder, withEscet));
            }
            catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
            {
                throw new BenchException($"{path}:{index + 1}: This is no case. {error.Message}");
            }
        }
        return new("large", Row.Filter(rows, filters, path)) { Basics = Column.Large };
    }

    private static Row RowOf(JsonObject found, string folder, bool withEscet)
    {
        if ((string?)found["file"] is not { } file || (string?)found["command"] is not { } command
            || string.IsNullOrWhiteSpace(command))
        {
            throw new JsonException("It needs 'file' and 'command'.");
        }
        JsonObject expect = found["expect"]?.AsObject() ?? [];
        if (expect.Select(pair => pair.Key).Except(["verdict", "plantStates", "breaks", "harmless"])
            .FirstOrDefault() is { } unknown)
        {
            throw new JsonException($"'{unknown}' cannot be checked. Expect verdict, plantStates, breaks or harmless.");
        }
        double? escet = (double?)found["escetSeconds"];
        return new(file, (string?)expect["verdict"], command)
        {
            Input = _ => Path.GetFullPath(Path.Combine(folder, file)),
            Expectation = new(
                expect["plantStates"] is { } count
                    ? Expectation.Count(count) ?? throw new JsonException("'plantStates' is no count.")
                    : null,
                expect["breaks"].Deserialize<Dictionary<string, string[]>>(),
                expect["harmless"].Deserialize<string[]>()),
            Peers = escet is null ? [] : [Peer.Escet],
            Target = (double?)found["targetSeconds"] is { } seconds ? new(seconds)
                : escet is null ? new(SecondsUnderAttack)
                : withEscet ? new(Peer: Peer.Escet, Speedup: Speedup, LessMemory: true)
                : new(Math.Round(escet.Value / Speedup, 3)),
        };
    }
}
