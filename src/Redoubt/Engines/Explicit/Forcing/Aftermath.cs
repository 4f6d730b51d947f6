using Redoubt.Problems;

namespace Redoubt.Engines.Explicit.Forcing;

/// <summary>What the plant can still do once the supervisor has given up: what cannot be disabled, and the trip.</summary>
internal sealed class Aftermath(StateSpace plant, EventTable events, Budget budget)
{
    private readonly Dictionary<int, bool> doomed = [];

    /// <summary>Whether damage can follow an alarm that is raised in a true state.</summary>
    public bool IsDoomed(int state)
    {
        if (doomed.TryGetValue(state, out bool known))
            return known;
        Dictionary<int, int> parents = new() { [state] = -1 };
        for (var open = new Queue<int>([state]); open.TryDequeue(out int source);)
        {
            budget.Step();
            ReadOnlySpan<Edge> edges = plant.EdgesOf(source);
            bool preempted = false;
            foreach (Edge edge in edges)
                preempted |= events.Trips[edge.Event];
            foreach (var (e, target) in edges)
            {
                if (events.Controllable[e] ? !(events.Trips[e] || events.Actuator[e]) : preempted && events.Preemptible[e])
                    continue;
                if (target == StateSpace.Bad || doomed.GetValueOrDefault(target))
                {
                    for (; source >= 0; source = parents[source])
                        doomed[source] = true;
                    return true;
                }
                if (!doomed.ContainsKey(target) && parents.TryAdd(target, source))
                    open.Enqueue(target);
            }
        }
        foreach (int safe in parents.Keys)
            doomed[safe] = false;
        return false;
    }
}
