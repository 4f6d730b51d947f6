using Redoubt.Automata;
using Redoubt.Formats.Text;

namespace Redoubt.Formats.Documents;

/// <summary>The values of an automaton object, which JSON and YAML write alike but for the punctuation between them.</summary>
internal sealed class AutomatonLayout(Automaton automaton, Flow flow)
{
    private readonly EncodedNames names = new(automaton, flow.Name, quoteNumbers: flow.IsJson);

    /// <summary>
    /// Writes every entry but the transitions, each between <paramref name="key"/> and <paramref name="after"/>.
    /// </summary>
    public void WriteHeader(Utf8Output output, Func<string, string> key, string after)
    {
        void List(string name, IEnumerable<int> items, Func<Utf8Output, int, Utf8Output> write)
        {
            output.Write(key(name)).Write("["u8);
            int written = 0;
            foreach (int item in items)
                write(output.Write(written++ == 0 ? ""u8 : ", "u8), item);
            output.Write("]"u8).Write(after);
        }

        output.Write(key("name")).Write(flow.Name(automaton.Name)).Write(after);
        if (automaton.InitialStates is [var only])
            names.State(output.Write(key("initial")), only).Write(after);
        else
            List("initial", automaton.InitialStates, names.State);
        List("alphabet", Enumerable.Range(0, automaton.Alphabet.Length), names.Event);
        if (automaton.HasData || HasIsolatedState())
            List("states", Enumerable.Range(0, automaton.StateCount), names.State);
        if (!automaton.MarksEveryState)
            List("marked", Enumerable.Range(0, automaton.StateCount).Where(automaton.IsMarked), names.State);
        if (!automaton.HasForcing)
            return;
        IEnumerable<int> states = Enumerable.Range(0, automaton.StateCount);
        if (states.All(automaton.IsForcing))
            output.Write(key("forcing")).Write(flow.Name("all")).Write(after);
        else
            List("forcing", states.Where(automaton.IsForcing), names.State);
    }

    public void WriteTransitions(Utf8Output output, string before, string between)
    {
        if (automaton.HasData)
        {
            foreach (var (index, edge) in automaton.GuardedTransitions.Index())
                output.Write(index == 0 ? "" : between).Write(before).Write(flow.Transition(automaton, edge));
            return;
        }
        byte[] first = Utf8Output.Encode($"{before}["), later = Utf8Output.Encode($"{between}{before}[");
        Graph graph = automaton.Graph;
        for (int state = 0; state < graph.StateCount; state++)
        {
            for (int edge = graph.Offsets[state]; edge < graph.Offsets[state + 1]; edge++)
            {
                names.State(output.Write(edge == 0 ? first : later), state).Write(", "u8);
                names.Event(output, graph.Labels[edge]).Write(", "u8);
                names.State(output, graph.Targets[edge]).Write("]"u8);
            }
        }
    }

    private bool HasIsolatedState()
    {
        Graph graph = automaton.Graph;
        bool[] entered = new bool[graph.StateCount];
        for (int edge = 0; edge < graph.EdgeCount; edge++)
            entered[graph.Targets[edge]] = true;
        return Enumerable.Range(0, graph.StateCount)
            .Any(state => !entered[state] && graph.Offsets[state] == graph.Offsets[state + 1]);
    }
}
