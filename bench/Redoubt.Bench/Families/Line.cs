using Redoubt.Automata;
using Redoubt.Problems;

namespace Redoubt.Bench.Families;

/// <summary>N machines in a row, with a buffer for two parts between neighbours. Overflow and underflow are damage.</summary>
internal static class Line
{
    public static Family Family { get; } = new("line", 2, ["two-sensors", "all-sensors", "bursts", "hidden-starts"], Make);

    private static Problem Make(int machines, string variant) => new()
    {
        Plant = [.. Enumerable.Range(1, machines).Select(Machine)],
        Requirements = [.. Enumerable.Range(1, machines - 1).Select(Buffer)],
        Uncontrollable = [.. Names.Numbered("finish", machines)],
        Unobservable = variant == "hidden-starts" ? [.. Names.Numbered("start", machines)] : [],
        Damage = [.. Names.Numbered("buffer", machines - 1).Select(Damage.Violates)],
        Attacker = variant switch
        {
            "two-sensors" => new() { Compromised = ["finish1", "finish2"] },
            "bursts" => new() { Compromised = ["finish1", "finish2"], Bound = 2 },
            "all-sensors" => new() { Compromised = [.. Names.Numbered("finish", machines)] },
            _ => Attacker.None,
        },
    };

    private static Automaton Machine(int i) => new AutomatonBuilder($"machine{i}")
        .Transition("idle", $"start{i}", "busy")
        .Transition("busy", $"finish{i}", "idle")
        .Mark("idle").Build();

    private static Automaton Buffer(int i) => new AutomatonBuilder($"buffer{i}")
        .Transition("0", $"finish{i}", "1").Transition("1", $"start{i + 1}", "0")
        .Transition("1", $"finish{i}", "2").Transition("2", $"start{i + 1}", "1")
        .Mark("0").Build();
}
