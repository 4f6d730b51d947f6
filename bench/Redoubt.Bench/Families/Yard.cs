using Redoubt.Automata;
using Redoubt.Problems;

namespace Redoubt.Bench.Families;

/// <summary>
/// A shunter is routed into sidings while a track gang works its way round them; the two must never share one. There are N
/// controllable events and none can be relied on: the odd routes are hidden, and the even ones and the gang's move are
/// compromised.
/// </summary>
internal static class Yard
{
    public static Family Family { get; } = new("yard", 4, [""], (events, _) => Make(events - 1));

    private static Problem Make(int sidings)
    {
        AutomatonBuilder shunter = new("shunter"), gang = new("gang");
        for (int i = 1; i <= sidings; i++)
        {
            shunter.Transition("throat", $"route{i}", $"siding{i}").Transition($"siding{i}", "clear", "throat");
            gang.Transition($"siding{i}", "move", $"leaving{i}").Transition($"leaving{i}", "arrive", $"siding{i % sidings + 1}");
        }
        string[] routes = [.. Names.Numbered("route", sidings)];
        return new()
        {
            Plant = [shunter.Mark("throat").Build(), gang.Mark($"siding{sidings}").Build()],
            Uncontrollable = ["clear", "arrive"],
            Unobservable = [.. routes.Where((_, index) => index % 2 == 0)],
            Damage = [.. Names.Numbered("siding", sidings).Select(
                siding => Damage.InStates("shunter", siding).And("gang", siding))],
            Attacker = new() { Compromised = [.. routes.Where((_, index) => index % 2 == 1), "move"] },
        };
    }
}
