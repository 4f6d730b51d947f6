namespace Redoubt.Automata;

/// <summary>
/// A deterministic labelled graph in compressed rows. The edges of state s are those from Offsets[s] up to
/// Offsets[s + 1], sorted by label. The arrays may be longer than needed, since trimming them would copy gigabytes.
/// </summary>
internal sealed class Graph(int stateCount, int[] offsets, int[] labels, int[] targets)
{
    public int StateCount { get; } = stateCount;

    public int[] Offsets { get; } = offsets;

    public int[] Labels { get; } = labels;

    public int[] Targets { get; } = targets;

    public int EdgeCount => Offsets[StateCount];

    public ReadOnlySpan<int> LabelsOf(int state) => Labels.AsSpan(Offsets[state], Offsets[state + 1] - Offsets[state]);

    public ReadOnlySpan<int> TargetsOf(int state) => Targets.AsSpan(Offsets[state], Offsets[state + 1] - Offsets[state]);

    /// <summary>The target of the edge with this label, or -1.</summary>
    public int Next(int state, int label)
    {
        int low = Offsets[state], high = Offsets[state + 1] - 1;
        while (low <= high)
        {
            int middle = (low + high) >>> 1, found = Labels[middle];
            if (found == label)
                return Targets[middle];
            if (found < label)
                low = middle + 1;
            else
                high = middle - 1;
        }
        return -1;
    }
}
