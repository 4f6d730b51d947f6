using Redoubt.Automata;
using Redoubt.Problems;

namespace Redoubt.Bench.Families;

/// <summary>
/// A sorter scans one of N codes and must send odd ones left and even ones right. The first half of the codes are
/// compromised, so those parcels have to go over the scales first. The alphabet is large and the plant shallow.
/// </summary>
internal static class Sorter
{
    public static Family Family { get; } = new("sorter", 4, [""], (codes, _) => Make(codes));

    private static Problem Make(int codes)
    {
        AutomatonBuilder sorter = new AutomatonBuilder("sorter").Transition("empty", "load", "scanning");
        void Chutes(string state, bool odd) =>
            sorter.Transition(state, "left", odd ? "sorted" : "lost").Transition(state, "right", odd ? "lost" : "sorted");
        for (int code = 1; code <= codes; code++)
        {
            bool odd = code % 2 == 1;
            sorter.Transition("scanning", $"code{code}", $"holding{code}");
            sorter.Transition($"holding{code}", "weigh", odd ? "weighingOdd" : "weighingEven");
            Chutes($"holding{code}", odd);
        }
        sorter.Transition("weighingOdd", "light", "odd").Transition("weighingEven", "heavy", "even");
        Chutes("odd", odd: true);
        Chutes("even", odd: false);
        return new()
        {
            Plant = [sorter.Transition("sorted", "reset", "empty").Mark("sorted").Build()],
            Uncontrollable = [.. Names.Numbered("code", codes), "light", "heavy"],
            Damage = [Damage.InStates("sorter", "lost")],
            Attacker = new() { Compromised = [.. Names.Numbered("code", codes / 2)] },
        };
    }
}
