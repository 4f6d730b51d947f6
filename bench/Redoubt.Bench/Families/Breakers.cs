using Redoubt.Automata;
using Redoubt.Problems;

namespace Redoubt.Bench.Families;

/// <summary>
/// A crew has to enter a cabinet, which is safe only with all N breakers off. Every toggle is compromised, but a dead
/// circuit keeps reporting so, and only the last circuit's meter is compromised too. If reports can be inserted at will
/// there is no solution, and only the search over estimates shows it. With a bound of 50 the supervisor must outlast
/// a burst: by waiting for a trusted reading or, with one breaker, by counting more readings than a burst can hold.
/// </summary>
internal static class Breakers
{
    public static Family Family { get; } = new("breakers", 1, ["insert", "bound-50"], Make);

    private static Problem Make(int count, string variant)
    {
        Automaton crew = new AutomatonBuilder("crew")
            .Transition("waiting", "enter", "inside").Transition("inside", "leave", "done").Mark("done").Build();
        var attacker = new Attacker { Compromised = [.. Names.Numbered("toggle", count), $"dead{count}"] };
        return new()
        {
            Plant = [.. Enumerable.Range(1, count).Select(Breaker), crew],
            Uncontrollable = [.. Names.Numbered("dead", count), "leave"],
            Damage = [.. Names.Numbered("breaker", count).Select(
                breaker => Damage.InStates(breaker, "on").And("crew", "inside"))],
            Attacker = variant == "insert" ? attacker with { Model = AttackerModel.InsertDelete } : attacker with { Bound = 50 },
        };
    }

    private static Automaton Breaker(int i) => new AutomatonBuilder($"breaker{i}")
        .Transition("on", $"toggle{i}", "off")
        .Transition("off", $"toggle{i}", "on")
        .Transition("off", $"dead{i}", "off")
        .Build();
}
