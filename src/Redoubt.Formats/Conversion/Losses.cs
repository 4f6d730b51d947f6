using Redoubt.Formats.Models;
using Redoubt.Formats.Text;
using Redoubt.Problems;

namespace Redoubt.Formats.Conversion;

/// <summary>What a format of automata cannot hold, as phrases.</summary>
internal static class Losses
{
    public static IEnumerable<string> OfAutomata(
        IReadOnlyList<ModelAutomaton> automata, IReadOnlyList<EventFlags> events, ModelFormat format)
    {
        HashSet<string> alphabet = [.. automata.SelectMany(model => model.Automaton.Alphabet)];
        List<string> Without(Func<EventFlags, Flag?> flag) =>
            [.. events.Where(e => flag(e)?.Value == false && alphabet.Contains(e.Name)).Select(e => e.Name)];

        if (!format.Holds.HasFlag(FormatFeatures.Controllability) && Without(e => e.Controllable) is [_, ..] uncontrollable)
            yield return $"which events are uncontrollable ({Phrases.List(uncontrollable)})";
        if (!format.Holds.HasFlag(FormatFeatures.Observability) && Without(e => e.Observable) is [_, ..] unobservable)
            yield return $"which events are unobservable ({Phrases.List(unobservable)})";
        if (!format.Holds.HasFlag(FormatFeatures.Forbidden)
            && automata.SelectMany(a => a.Forbidden).ToList() is [_, ..] forbidden)
        {
            yield return $"which states are forbidden ({Phrases.List(forbidden)})";
        }

        if (!format.Holds.HasFlag(FormatFeatures.Kinds) && automata.Any(model => model.Kind > AutomatonKind.Plant))
            yield return "which automata are plants, requirements and supervisors";
    }

    /// <summary>What a problem says beyond its automata, their flags and their forbidden states.</summary>
    public static IEnumerable<string> OfProblem(Problem problem)
    {
        if (!problem.Damage.All(ModelSource.IsForbiddenStates))
            yield return "damage other than the states of one automaton";
        if (problem.Attacker is not { Model: AttackerModel.Rewrite, Bound: 1, Compromised: null, Rewrites: [], Actuators: [] })
            yield return "the attacker";
        if (problem.Alarm != Alarm.Disable || problem.Detector != Detector.Supervisor)
            yield return "the alarm and the detector";
        if (problem.Protection is { Costs.IsEmpty: false } or { Impossible.IsEmpty: false })
            yield return "the costs of protection";
    }
}
