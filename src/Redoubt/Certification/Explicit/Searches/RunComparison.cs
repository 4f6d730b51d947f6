using Redoubt.Automata;
using Redoubt.Problems;

namespace Redoubt.Certification;

/// <summary>
/// Compares two sets of attack-free runs, each given as the paths of an automaton that the plant can do. An event outside an
/// automaton's alphabet is in none of its runs. The search is breadth-first, so the runs that it names are shortest.
/// </summary>
internal sealed class RunComparison
{
    private const int Lost = -1;

    private readonly EventTable events;
    private readonly bool[] inWide, inNarrow;
    private readonly List<(int Parent, int Event)> steps = [(-1, -1)];

    private RunComparison(ResolvedProblem problem, PlantModel plant, Automaton wide, Automaton narrow, bool whole, Budget budget)
    {
        events = problem.Events;
        (inWide, inNarrow) = (new bool[events.Count], new bool[events.Count]);
        int[] numbers = events.Numbers(wide), labels = [.. wide.Alphabet.Select(narrow.FindEvent)];
        // The last word of a key is the narrow automaton's state.
        var nodes = new KeyTable(plant.Width + 1, budget);
        ulong[] next = [.. plant.InitialKey(), (uint)narrow.Initial];
        nodes.Add(next, wide.Initial);
        for (int node = 0; node < nodes.Count && (whole || LostRun is null); node++)
        {
            budget.Step();
            ReadOnlySpan<ulong> key = nodes.Key(node);
            if (plant.DamageAt(key) != PlantModel.NoDamage)
                continue;
            int state = nodes.State(node), follower = (int)key[^1];
            for (int edge = wide.Graph.Offsets[state]; edge < wide.Graph.Offsets[state + 1]; edge++)
            {
                int label = wide.Graph.Labels[edge], e = numbers[label];
                if (!plant.Step(key, e, next))
                {
                    ImpossibleRun ??= RunTo(node, e);
                    continue;
                }
                int followed = follower == Lost ? Lost : narrow.Graph.Next(follower, labels[label]);
                inWide[e] = true;
                inNarrow[e] |= followed != Lost;
                if (followed == Lost)
                    LostRun ??= RunTo(node, e);
                next[^1] = (uint)followed;
                if (nodes.Add(next, wide.Graph.Targets[edge]) == steps.Count)
                    steps.Add((node, e));
            }
        }
    }

    /// <summary>A run of the wide automaton whose last event the narrow one refuses; null if there is none.</summary>
    public string[]? LostRun { get; private set; }

    /// <summary>The events that are in some run of the wide automaton, and in none that both have.</summary>
    public IEnumerable<string> LostEvents => events.Names.Where((_, e) => inWide[e] && !inNarrow[e]);

    private string[]? ImpossibleRun { get; set; }

    /// <summary>The whole comparison. Runs end at damage.</summary>
    public static RunComparison Of(ResolvedProblem problem, Automaton wide, Automaton narrow, Budget budget) =>
        new(problem, PlantModel.ForDamage(problem, budget), wide, narrow, whole: true, budget);

    /// <summary>Just <see cref="LostRun"/>.</summary>
    public static string[]? FirstLost(ResolvedProblem problem, Automaton wide, Automaton narrow, Budget budget) =>
        new RunComparison(problem, PlantModel.Bare(problem, budget), wide, narrow, whole: false, budget).LostRun;

    /// <summary>A path of the automaton whose last event the plant cannot do; null if there is none.</summary>
    public static string[]? FirstImpossible(ResolvedProblem problem, Automaton runs, Budget budget) =>
        new RunComparison(problem, PlantModel.Bare(problem, budget), runs, runs, whole: true, budget).ImpossibleRun;

    private string[] RunTo(int node, int last)
    {
        Stack<string> run = new([events.Names[last]]);
        for (; node > 0; node = steps[node].Parent)
            run.Push(events.Names[steps[node].Event]);
        return [.. run];
    }
}
