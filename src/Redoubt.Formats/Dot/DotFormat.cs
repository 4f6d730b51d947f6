using Redoubt.Automata;
using Redoubt.Formats.Models;
using Redoubt.Formats.Text;

namespace Redoubt.Formats.Dot;

/// <summary>Automata as pictures for Graphviz: uncontrollable events dashed, unobservable ones in parentheses.</summary>
internal sealed class DotFormat : ModelFormat
{
    /// <summary>What follows the name of a forcing state, and precedes that of a forcible event, in any picture.</summary>
    public const string Forces = "[forces]", Forcible = "»";

    public const string ForcesKey = $"{Forces}: the commands on its bold arrows are issued at once.",
        ForcibleKey = $"{Forcible}Chevron: forcible.";

    public override FormatFeatures Holds => FormatFeatures.SeveralAutomata | FormatFeatures.Forbidden
        | FormatFeatures.Controllability | FormatFeatures.Observability | FormatFeatures.Forcing | FormatFeatures.Forcibility;

    public override ModelFile Read(TextFile file) =>
        throw new Place(file.Path)
            .Error("A DOT file is a picture, which Redoubt writes but does not read. Use the model's own file.");

    public override void Write(
        IReadOnlyList<ModelAutomaton> automata, IReadOnlyList<EventFlags> events, Stream stream, Action<string> note)
    {
        var flags = events.ToLookup(e => e.Name);
        HashSet<string> forcible = [.. events.Where(e => e.Forcible).Select(e => e.Name)];
        List<DotNode> nodes = [];
        List<DotEdge> edges = [];
        foreach (ModelAutomaton model in automata)
        {
            Automaton automaton = model.Automaton;
            HashSet<string> forbidden = [.. model.Forbidden];
            HashSet<int> initial = [.. automaton.InitialStates];
            var guarded = automaton.HasData ? automaton.GuardedTransitions.ToLookup(edge => edge.Source) : null;
            int first = nodes.Count;
            string? frame = automata.Count > 1 ? Title(automaton) : null;
            for (int state = 0; state < automaton.StateCount; state++)
            {
                string name = automaton.StateName(state);
                bool forces = automaton.IsForcing(state);
                bool Bold(string e) => forces && forcible.Contains(e);
                nodes.Add(new(forces ? $"{name} {Forces}" : name,
                    initial.Contains(state), automaton.IsMarked(state), forbidden.Contains(name), frame));
                if (guarded is not null)
                {
                    edges.AddRange(guarded[state].Select(edge => new DotEdge(
                        first + state, Label(edge.Event) + Data(edge), first + edge.Target,
                        Dashed: Dashed(edge.Event), Bold: Bold(edge.Event))));
                    continue;
                }
                edges.AddRange(automaton.TransitionsFrom(state)
                    .GroupBy(step => (step.Target, Dashed: Dashed(step.Event), Bold: Bold(step.Event)))
                    .Select(group => new DotEdge(
                        first + state, string.Join(", ", group.Select(step => Label(step.Event))), first + group.Key.Target,
                        Dashed: group.Key.Dashed, Bold: group.Key.Bold)));
            }
        }
        string[] preemptible = [.. events.Where(e => e.Preemptible).Select(e => e.Name).Distinct()];
        string?[] heading =
        [
            automata is [var only] ? Title(only.Automaton) : null,
            forcible.Count > 0 ? ForcibleKey : null,
            preemptible.Length > 0 ? $"Pre-emptible: {string.Join(", ", preemptible)}." : null,
            automata.Any(model => model.Automaton.HasForcing) ? ForcesKey : null,
        ];
        DotWriter.Write(stream, string.Join("   ", heading.OfType<string>()), nodes, edges);

        string Label(string name) => !EventFlags.Settle(flags[name], e => e.Observable) ? $"({name})"
            : forcible.Contains(name) ? Forcible + name
            : name;
        bool Dashed(string name) => !EventFlags.Settle(flags[name], e => e.Controllable);
    }

    private static string Data(GuardedTransition edge) => (edge.Guard is null ? "" : $" when {edge.Guard}")
        + (edge.Updates.IsEmpty ? "" : $" do {string.Join(", ", edge.Updates.Select(u => $"{u.Variable} := {u.Value}"))}");

    // An event with no arrow would otherwise look as if the automaton ignored it.
    private static string Title(Automaton automaton) =>
        automaton.Alphabet.Except(automaton.Transitions.Select(step => step.Event)).ToList() is [_, ..] blocked
            ? $"{automaton.Name} (always blocks {string.Join(", ", blocked)})"
            : automaton.Name;
}
