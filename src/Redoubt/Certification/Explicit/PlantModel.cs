using Redoubt.Automata;
using Redoubt.Problems;

namespace Redoubt.Certification;

/// <summary>
/// How the plant, the requirements and the recognisers step, and when that is damage. Only the plant blocks: a requirement
/// with no transition becomes broken, and a recogniser dies. Deviation depends on the supervisor and is not judged here.
/// </summary>
internal sealed class PlantModel : PackedProduct
{
    public const int NoDamage = -1;

    private readonly ResolvedProblem problem;
    // For each position in the key, the number of that component in the problem; ascending.
    private readonly int[] tracked;
    private readonly Automaton[] automata;
    // Every kind of damage as a row of conditions on positions in the key, with sorted states.
    private readonly ResolvedCondition[][] rows;
    // Each row is filed under the states of its narrowest condition, so that a state meets few rows.
    private readonly List<int>?[]?[] index;
    private readonly int[] pivots;
    private readonly int unconditionalRow;

    // Plain loops here and in the base: LINQ over value types is compiled at run time, which a small problem would mostly wait
    // for.
    private PlantModel(ResolvedProblem problem, int[] tracked, List<ResolvedCondition[]> damage, Budget budget)
        : base(problem, tracked, budget)
    {
        this.problem = problem;
        this.tracked = tracked;
        automata = Array.ConvertAll(tracked, c => problem.Components[c]);
        rows = new ResolvedCondition[damage.Count][];
        unconditionalRow = damage.FindIndex(row => row.Length == 0);
        var filed = new List<int>?[]?[tracked.Length];
        for (int row = 0; row < rows.Length; row++)
        {
            rows[row] = Array.ConvertAll(damage[row], Located);
            if (rows[row].Length == 0)
                continue;
            ResolvedCondition pivot = rows[row][0];
            foreach (ResolvedCondition condition in rows[row])
                pivot = Share(condition) < Share(pivot) ? condition : pivot;
            var rowsAt = filed[pivot.Component] ??= budget.Allocate<List<int>?>(automata[pivot.Component].StateCount + 1);
            foreach (int state in pivot.States)
                (rowsAt[state] ??= []).Add(row);
        }
        pivots = Matching(filed.Length, position => filed[position] is not null);
        index = filed;
    }

    /// <summary>The plant alone, which never does damage.</summary>
    public static PlantModel Bare(ResolvedProblem problem, Budget budget) =>
        new(problem, Matching(problem.PlantEnd, _ => true), [], budget);

    /// <summary>The plant and whatever damage depends on: all that matters under attack.</summary>
    public static PlantModel ForDamage(ResolvedProblem problem, Budget budget)
    {
        List<ResolvedCondition[]> damage = DamageRows(problem);
        bool[] named = new bool[problem.Components.Length];
        foreach (ResolvedCondition[] row in damage)
        {
            foreach (ResolvedCondition condition in row)
                named[condition.Component] = true;
        }
        return new(problem, Matching(named.Length, c => c < problem.PlantEnd || named[c]), damage, budget);
    }

    /// <summary>Every component, at the position that it has in the problem.</summary>
    public static PlantModel Whole(ResolvedProblem problem, Budget budget) =>
        new(problem, Matching(problem.Components.Length, _ => true), DamageRows(problem), budget);

    public bool IsBroken(ReadOnlySpan<ulong> key, int position) => StateOf(key, position) == automata[position].StateCount;

    /// <summary>Whether the plant and every tracked requirement are in marked states.</summary>
    public bool IsMarked(ReadOnlySpan<ulong> key)
    {
        for (int position = 0; position < tracked.Length && tracked[position] < problem.RequirementsEnd; position++)
        {
            if (IsBroken(key, position) || !automata[position].IsMarked(StateOf(key, position)))
                return false;
        }
        return true;
    }

    /// <summary>A damage that holds in a state, as a number for <see cref="Describe"/>, or <see cref="NoDamage"/>.</summary>
    public int DamageAt(ReadOnlySpan<ulong> key)
    {
        foreach (int position in pivots)
        {
            if (index[position]![StateOf(key, position)] is not { } filed)
                continue;
            foreach (int row in filed)
            {
                if (Holds(rows[row], key))
                    return row;
            }
        }
        return unconditionalRow;
    }

    /// <summary>Words for the damage that holds in a state, or null.</summary>
    public string? Describe(ReadOnlySpan<ulong> key)
    {
        int row = DamageAt(key);
        if (row == NoDamage)
            return null;
        List<string> clauses = [];
        foreach (var (position, _) in rows[row])
        {
            Automaton automaton = automata[position];
            clauses.Add(tracked[position] >= problem.RequirementsEnd ? $"the run is in the damage language '{automaton.Name}'"
                : IsBroken(key, position) ? $"requirement '{automaton.Name}' is broken"
                : $"'{automaton.Name}' is in state '{automaton.StateName(StateOf(key, position))}'");
        }
        return clauses.Count == 0 ? "every state is damage" : string.Join(" and ", clauses.Distinct());
    }

    private static List<ResolvedCondition[]> DamageRows(ResolvedProblem problem)
    {
        List<ResolvedCondition[]> rows = [.. problem.DamageStates];
        for (int c = problem.PlantEnd; c < problem.Components.Length; c++)
        {
            Automaton automaton = problem.Components[c];
            if (c >= problem.RequirementsEnd)
                rows.Add([new(c, Matching(automaton.StateCount, automaton.IsMarked))]);
            else if (problem.BreakingIsDamage[c])
                rows.Add([new(c, [automaton.StateCount])]);
        }
        return rows;
    }

    private double Share(ResolvedCondition condition) =>
        (double)condition.States.Length / automata[condition.Component].StateCount;

    private ResolvedCondition Located(ResolvedCondition condition)
    {
        int[] states = [.. condition.States];
        Array.Sort(states);
        return new(Array.IndexOf(tracked, condition.Component), states);
    }

    private bool Holds(ResolvedCondition[] row, ReadOnlySpan<ulong> key)
    {
        foreach (var (position, states) in row)
        {
            if (states.AsSpan().BinarySearch(StateOf(key, position)) < 0)
                return false;
        }
        return true;
    }
}
