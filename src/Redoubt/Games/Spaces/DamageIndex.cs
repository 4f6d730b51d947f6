using Redoubt.Problems;

namespace Redoubt.Games;

/// <summary>
/// Tells whether a packed state is damage. Each row of conditions is filed under the states of its narrowest condition,
/// so a state is tested only against the rows that can hold there.
/// </summary>
internal sealed class DamageIndex
{
    private readonly record struct Condition(Field Field, int[] SortedStates);

    private readonly record struct Pivot(Field Field, List<Condition[]>?[] RowsByState);

    private readonly Pivot[] pivots;
    private readonly bool always;

    public DamageIndex(ResolvedProblem problem, KeyLayout layout)
    {
        List<ResolvedCondition[]> rows = [.. problem.DamageStates];
        for (int c = problem.RequirementsEnd; c < problem.Components.Length; c++)
            rows.Add([new(c, [.. Enumerable.Range(0, problem.Components[c].StateCount).Where(problem.Components[c].IsMarked)])]);

        var filed = new List<Condition[]>?[]?[layout.Fields.Length];
        foreach (ResolvedCondition[] row in rows)
        {
            always |= row.Length == 0;
            if (row.Length == 0)
                continue;
            var conditions = new Condition[row.Length];
            int narrowest = 0;
            for (int i = 0; i < row.Length; i++)
            {
                conditions[i] = new Condition(layout.Fields[row[i].Component], [.. row[i].States]);
                Array.Sort(conditions[i].SortedStates);
                narrowest = row[i].States.Length < row[narrowest].States.Length ? i : narrowest;
            }
            Condition pivot = conditions[narrowest];
            conditions[narrowest] = conditions[^1];
            Condition[] others = conditions[..^1];
            var byState = filed[row[narrowest].Component] ??= new List<Condition[]>?[pivot.Field.Values];
            foreach (int state in pivot.SortedStates)
                (byState[state] ??= []).Add(others);
        }

        List<Pivot> found = [];
        for (int c = 0; c < filed.Length; c++)
        {
            if (filed[c] is { } byState)
                found.Add(new Pivot(layout.Fields[c], byState));
        }
        pivots = [.. found];
    }

    public bool IsEmpty => !always && pivots.Length == 0;

    public bool Holds(ReadOnlySpan<ulong> key)
    {
        foreach (ref readonly Pivot pivot in pivots.AsSpan())
        {
            if (pivot.RowsByState[pivot.Field.Read(key)] is not { } rows)
                continue;
            foreach (Condition[] row in rows)
            {
                int held = 0;
                while (held < row.Length && row[held].SortedStates.AsSpan().BinarySearch(row[held].Field.Read(key)) >= 0)
                    held++;
                if (held == row.Length)
                    return true;
            }
        }
        return always;
    }
}
