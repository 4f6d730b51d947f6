using Redoubt.Automata;
using Redoubt.Engines.Explicit.Forcing;
using Redoubt.Problems;

namespace Redoubt.Synthesis;

/// <summary>Makes a supervisor of a solver's graph.</summary>
internal static class Finishing
{
    /// <summary>
    /// A self-loop on the label after the last event becomes a forcing state. Where no alarm is acted on, each report that makes no
    /// sense gets a transition to a last state, in which every command is off.
    /// </summary>
    public static Automaton Supervisor(ResolvedProblem problem, Graph graph, Budget budget)
    {
        EventTable events = problem.Events;
        bool stops = events.HasAttacker && Suspicions.StopsByItself(problem);
        if (!stops && !events.CanForce)
            return new Automaton("supervisor", events.Names, graph);
        int stopped = graph.StateCount, count = stopped + (stops ? 1 : 0);
        bool[] forcing = new bool[count];
        List<int> offsets = [0], labels = [], targets = [];
        for (int state = 0; state < count; state++)
        {
            budget.Step();
            forcing[state] = state < stopped && graph.Next(state, events.Count) >= 0;
            for (int e = 0; e < events.Count; e++)
            {
                int target = state < stopped ? graph.Next(state, e) : -1;
                if (target < 0 && (!stops || events.Controllable[e]))
                    continue;
                labels.Add(e);
                targets.Add(target < 0 ? stopped : target);
            }
            offsets.Add(labels.Count);
        }
        return new Automaton("supervisor", events.Names, new Graph(count, [.. offsets], [.. labels], [.. targets]), forcing: forcing);
    }
}
