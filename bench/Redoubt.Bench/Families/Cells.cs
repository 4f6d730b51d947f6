using System.Collections.Immutable;
using Redoubt.Automata;
using Redoubt.Problems;

namespace Redoubt.Bench.Families;

/// <summary>
/// N cells each carry a part past eight sensors, and neighbours must never be at their shared stretch of track together.
/// A cell waits before that stretch and at its end. Every sensor is compromised, and costs between 1 and 5 to protect.
/// </summary>
internal static class Cells
{
    private const int Sensors = 8, Entry = 3, Exit = 6;

    public static Family Family { get; } = new("cells", 2, [""], (count, _) => Make(count));

    private static Problem Make(int count)
    {
        ImmutableArray<string> sensors = [.. Enumerable.Range(1, count).SelectMany(i => Names.Numbered($"pass{i}_", Sensors))];
        string[] shared = [.. Enumerable.Range(Entry, Exit - Entry).Select(place => $"to{place + 1}")];
        return new()
        {
            Plant = [.. Enumerable.Range(1, count).Select(Cell)],
            Uncontrollable = sensors,
            Damage = [.. Enumerable.Range(1, count - 1).Select(
                i => Damage.InStates($"cell{i}", shared).And($"cell{i + 1}", shared))],
            Attacker = new() { Compromised = sensors },
            Protection =
                new() { Costs = sensors.Index().ToImmutableDictionary(pair => pair.Item, pair => 1m + pair.Index * 7 % 5) },
        };
    }

    private static Automaton Cell(int i)
    {
        AutomatonBuilder cell = new AutomatonBuilder($"cell{i}").Initial("at0").Mark("at0");
        string state = "at0";
        for (int place = 0; place < Sensors; place++)
        {
            if (Waits(place))
                cell.Transition(state, $"go{i}_{place}", state = $"to{place + 1}");
            int next = (place + 1) % Sensors;
            cell.Transition(state, $"pass{i}_{place + 1}", state = Waits(next) ? $"at{next}" : $"to{next + 1}");
        }
        return cell.Build();
    }

    private static bool Waits(int place) => place is 0 or Entry or Exit;
}
