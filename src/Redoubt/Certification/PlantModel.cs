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
    private readonly (int Position, int[]?[] RowsAt)[] index;
    private readonly int unconditionalRow;

    private PlantModel(ResolvedProblem problem, int[] tracked, bool judgesDamage, Budget budget)
        : base([.. tracked.Select(c => problem.Components[c])], [.. tracked.Select(c => problem.ComponentEvents[c])],
            problem.PlantEnd, problem.Events.Count, open: true, budget)
    {
        this.problem = problem;
        this.tracked = tracked;
        automata = [.. tracked.Select(c => problem.Components[c])];
        rows = judgesDamage ? [.. DamageRows(problem).Select(row => Array.ConvertAll(row, Located))] : [];
        unconditionalRow = Array.FindIndex(rows, row => row.Length == 0);
        index = [.. Enumerable.Range(0, rows.Length).Where(row => rows[row].Length > 0)
            .Select(row => (Row: row, Pivot: rows[row].MinBy(c => (double)c.States.Length / automata[c.Component].StateCount)))
            .GroupBy(filed => filed.Pivot.Component)
            .Select(group => (group.Key, RowsByState(group, budget.Allocate<int[]?>(automata[group.Key].StateCount + 1))))];
    }

    /// <summary>The plant alone, which never does damage.</summary>
    public static PlantModel Bare(ResolvedProblem problem, Budget budget) =>
        new(problem, [.. Enumerable.Range(0, problem.PlantEnd)], judgesDamage: false, budget);

    /// <summary>The plant and whatever damage depends on: all that matters under attack.</summary>
    public static PlantModel ForDamage(ResolvedProblem problem, Budget budget)
    {
        IEnumerable<int> named = DamageRows(problem).SelectMany(row => row).Select(condition => condition.Component);
        return new(problem, [.. Enumerable.Range(0, problem.PlantEnd).Union(named).Order()], judgesDamage: true, budget);
    }

    /// <summary>Every component, at the position that it has in the problem.</summary>
    public static PlantModel Whole(ResolvedProblem problem, Budget budget) =>
        new(problem, [.. Enumerable.Range(0, problem.Components.Length)], judgesDamage: true, budget);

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
        foreach (var (position, rowsAt) in index)
        {
            if (rowsAt[StateOf(key, position)] is not { } filed)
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

    private static IEnumerable<ResolvedCondition[]> DamageRows(ResolvedProblem problem)
    {
        foreach (ResolvedCondition[] row in problem.DamageStates)
            yield return row;
        for (int c = problem.PlantEnd; c < problem.Components.Length; c++)
        {
            Automaton automaton = problem.Components[c];
            if (c >= problem.RequirementsEnd)
                yield return [new(c, [.. Enumerable.Range(0, automaton.StateCount).Where(automaton.IsMarked)])];
            else if (problem.BreakingIsDamage[c])
                yield return [new(c, [automaton.StateCount])];
        }
    }

    private static int[]?[] RowsByState(IEnumerable<(int Row, ResolvedCondition Pivot)> filed, int[]?[] rowsAt)
    {
        foreach (var group in filed.SelectMany(f => f.Pivot.States, (f, state) => (f.Row, state)).GroupBy(f => f.state, f => f.Row))
            rowsAt[group.Key] = [.. group];
        return rowsAt;
    }

    private ResolvedCondition Located(ResolvedCondition condition) =>
        new(Array.BinarySearch(tracked, condition.Component), [.. condition.States.Distinct().Order()]);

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
