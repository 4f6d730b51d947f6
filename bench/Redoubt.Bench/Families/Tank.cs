using Redoubt.Automata;
using Redoubt.Problems;

namespace Redoubt.Bench.Families;

/// <summary>A batch tank is dosed up through N levels and drained. Only the top level's sensor can be trusted.</summary>
internal static class Tank
{
    public static Family Family { get; } = new("tank", 2, [""], (levels, _) => Make(levels));

    private static Problem Make(int levels)
    {
        int top = levels - 1;
        var tank = new AutomatonBuilder("tank");
        for (int level = 0; level < top; level++)
        {
            tank.Transition($"at{level}", "dose", $"rising{level}")
                .Transition($"rising{level}", $"level{level + 1}", $"at{level + 1}");
        }

        tank.Transition($"at{top}", "dose", "overflow")
            .Transition($"at{top}", "drain", "draining")
            .Transition("draining", "level0", "done")
            .Transition("done", "restart", "at0");
        string[] sensors = ["level0", .. Names.Numbered("level", top)];
        return new()
        {
            Plant = [tank.Mark("done").Build()],
            Uncontrollable = [.. sensors],
            Damage = [Damage.InStates("tank", "overflow")],
            Attacker = new() { Bound = 2, Compromised = [.. sensors[..top], "dose"] },
        };
    }
}
