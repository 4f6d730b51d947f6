using Redoubt.Automata;
using Redoubt.Problems;

namespace Redoubt.Bench.Families;

/// <summary>
/// N dining philosophers, who may deadlock. Taking a fork that is in use is damage, and the attacker can confuse the first
/// and the third putting theirs down. Few of the product's tuples are reachable; with three seats at the table the states
/// grow only as the cube of N, so that sizes whose packed states are longer than 64 bits (N above 16) stay small.
/// </summary>
internal static class Philosophers
{
    private const int Seats = 3;

    public static Family Family { get; } = new("philosophers", 4, ["", "three-seats"], Make);

    private static Problem Make(int count, string variant) => new()
    {
        Plant = [.. Enumerable.Range(1, count).Select(Philosopher), .. variant == "three-seats" ? new[] { Table(count) } : []],
        Requirements = [.. Enumerable.Range(1, count).Select(i => Fork(i, i == 1 ? count : i - 1))],
        Uncontrollable = [.. Names.Numbered("release", count)],
        Damage = [.. Names.Numbered("fork", count).Select(Damage.Violates)],
        Attacker = new() { Compromised = ["release1", "release3"] },
    };

    private static Automaton Philosopher(int i) => new AutomatonBuilder($"philosopher{i}")
        .Transition("thinking", $"left{i}", "waiting")
        .Transition("waiting", $"right{i}", "eating")
        .Transition("eating", $"release{i}", "thinking")
        .Mark("thinking").Build();

    private static Automaton Fork(int i, int neighbour) => new AutomatonBuilder($"fork{i}")
        .Transition("free", $"left{i}", "left").Transition("left", $"release{i}", "free")
        .Transition("free", $"right{neighbour}", "right").Transition("right", $"release{neighbour}", "free")
        .Mark("free").Build();

    private static Automaton Table(int count)
    {
        var table = new AutomatonBuilder("table");
        for (int taken = 0; taken < Seats; taken++)
        {
            for (int i = 1; i <= count; i++)
                table.Transition($"{taken}", $"left{i}", $"{taken + 1}").Transition($"{taken + 1}", $"release{i}", $"{taken}");
        }
        return table.Build();
    }
}
