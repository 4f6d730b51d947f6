using Redoubt.Automata;
using Redoubt.Problems;

namespace Redoubt.Engines.Explicit;

/// <summary>Which packed states are marked, and a guess at how far the others are from one.</summary>
internal sealed class Marking
{
    // Distances[state] counts steps to a marked state within the one automaton, or is -1.
    private readonly record struct Part(Field Field, int[] Distances);

    private readonly Part[] parts;

    public Marking(ResolvedProblem problem, KeyLayout layout, Budget budget)
    {
        List<Part> marking = [];
        for (int c = 0; c < problem.RequirementsEnd; c++)
        {
            Automaton automaton = problem.Components[c];
            if (automaton.MarksEveryState)
                continue;
            int[] distances = new int[automaton.StateCount];
            new ReverseGraph(automaton.Graph, budget).Distances(automaton.IsMarked, null, distances);
            marking.Add(new Part(layout.Fields[c], distances));
        }
        parts = [.. marking];
    }

    public bool MarksEveryState => parts.Length == 0;

    public bool IsMarked(ReadOnlySpan<ulong> key)
    {
        foreach (ref readonly Part part in parts.AsSpan())
        {
            if (part.Distances[part.Field.Read(key)] != 0)
                return false;
        }
        return true;
    }

    /// <summary>
    /// The sum of the automata's own distances: zero just in marked states, -1 where one of them is stuck for good.
    /// </summary>
    public int Estimate(ReadOnlySpan<ulong> key)
    {
        int sum = 0;
        foreach (ref readonly Part part in parts.AsSpan())
        {
            int distance = part.Distances[part.Field.Read(key)];
            if (distance < 0)
                return -1;
            sum += distance;
        }
        return sum;
    }
}
