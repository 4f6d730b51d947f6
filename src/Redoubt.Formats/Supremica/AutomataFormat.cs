using Redoubt.Automata;
using Redoubt.Formats.Models;
using Redoubt.Formats.Text;

namespace Redoubt.Formats.Supremica;

/// <summary>The .xml list of plain automata that Supremica's Analyzer imports and exports.</summary>
internal sealed class AutomataFormat : SupremicaFormat
{
    protected override void Write(
        IReadOnlyList<ModelAutomaton> automata, IReadOnlyDictionary<string, (bool Controllable, bool Observable)> events,
        ModelData data, Utf8Output output, Action<string> note)
    {
        output.Write("<Automata name=\"model\" major=\"0\" minor=\"9\">\n"u8);
        foreach (ModelAutomaton model in automata)
        {
            string type = model.Kind switch
            {
                AutomatonKind.Requirement => "Specification",
                AutomatonKind.Supervisor => "Supervisor",
                _ => "Plant",
            };
            output.Write($"  <Automaton name=\"{SupremicaNames.Spell(model.Automaton.Name)}\" type=\"{type}\">\n    <Events>\n");
            foreach (var (id, name) in model.Automaton.Alphabet.Index())
            {
                output.Write("      <Event id=\""u8).Write(id).Write($"\" label=\"{SupremicaNames.Spell(name)}\"")
                    .Write(events[name].Controllable ? [] : " controllable=\"false\""u8)
                    .Write(events[name].Observable ? [] : " observable=\"false\""u8).Write("/>\n"u8);
            }
            output.Write("    </Events>\n    <States>\n"u8);
            WriteStates(model, output);
            output.Write("    </States>\n    <Transitions>\n"u8);
            WriteTransitions(model.Automaton.Graph, output);
            output.Write("    </Transitions>\n  </Automaton>\n"u8);
        }
        output.Write("</Automata>\n"u8);
    }

    private static void WriteStates(ModelAutomaton model, Utf8Output output)
    {
        Automaton automaton = model.Automaton;
        var names = new EncodedNames(automaton, SupremicaNames.Spell);
        HashSet<int?> forbidden = [.. model.Forbidden.Select(automaton.FindState)];
        for (int state = 0; state < automaton.StateCount; state++)
        {
            names.State(output.Write("      <State id=\""u8).Write(state).Write("\" name=\""u8), state).Write("\""u8)
                .Write(state == automaton.Initial ? " initial=\"true\""u8 : [])
                .Write(automaton.IsMarked(state) ? " accepting=\"true\""u8 : [])
                .Write(forbidden.Contains(state) ? " forbidden=\"true\""u8 : []).Write("/>\n"u8);
        }
    }

    private static void WriteTransitions(Graph graph, Utf8Output output)
    {
        for (int state = 0; state < graph.StateCount; state++)
        {
            for (int edge = graph.Offsets[state]; edge < graph.Offsets[state + 1]; edge++)
            {
                output.Write("      <Transition source=\""u8).Write(state).Write("\" dest=\""u8).Write(graph.Targets[edge])
                    .Write("\" event=\""u8).Write(graph.Labels[edge]).Write("\"/>\n"u8);
            }
        }
    }
}
