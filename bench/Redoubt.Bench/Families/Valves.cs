using Redoubt.Automata;
using Redoubt.Problems;

namespace Redoubt.Bench.Families;

/// <summary>
/// N valves in a row feed a mixer, and neighbours must never be open together. The supervisor allows a valve to open but
/// does not see it happen: it sees only the valve shut again. Every valve must run once before the mixer is emptied, and
/// the attacker can confuse the reports of the first and the third.
/// </summary>
internal static class Valves
{
    public static Family Family { get; } = new("valves", 3, [""], (count, _) => Make(count));

    private static Problem Make(int count) => new()
    {
        Plant = [.. Enumerable.Range(1, count).Select(Valve)],
        Uncontrollable = [.. Names.Numbered("shut", count)],
        Unobservable = [.. Names.Numbered("open", count)],
        Damage = [.. Enumerable.Range(1, count - 1).Select(
            i => Damage.InStates($"valve{i}", "open").And($"valve{i + 1}", "open"))],
        Attacker = new() { Compromised = ["shut1", "shut3"] },
    };

    private static Automaton Valve(int i) => new AutomatonBuilder($"valve{i}")
        .Transition("ready", $"open{i}", "open")
        .Transition("open", $"shut{i}", "done")
        .Transition("done", "empty", "ready")
        .Mark("done").Build();
}
