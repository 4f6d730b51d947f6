using System.Runtime.InteropServices;

namespace Redoubt.Roads.Maps;

/// <summary>
/// The steps between consecutive nodes of the ways, each in both directions whether or not cars may take it.
/// Step s and step s ^ 1 are each other's reverse.
/// </summary>
internal sealed class Segments
{
    private readonly List<(long From, Way Way)> steps = [];
    private readonly OrderedDictionary<long, List<int>> leaving = [];

    public Segments(MapDraft draft)
    {
        foreach (Way way in draft.Ways)
        {
            for (int i = 1; i < way.Nodes.Length; i++)
            {
                // An extract may cut a way at its border, and leave out the nodes beyond.
                if (!draft.Nodes.ContainsKey(way.Nodes[i - 1]) || !draft.Nodes.ContainsKey(way.Nodes[i]))
                {
                    IsCut = true;
                }
                else if (way.Nodes[i - 1] != way.Nodes[i])
                {
                    Add(way.Nodes[i - 1], way);
                    Add(way.Nodes[i], way);
                }
            }
        }
    }

    public int Count => steps.Count;

    /// <summary>Whether some way names a node that the map lacks.</summary>
    public bool IsCut { get; }

    /// <summary>The nodes of the ways, in the order of the file.</summary>
    public IEnumerable<long> Nodes => leaving.Keys;

    public long From(int step) => steps[step].From;

    public long To(int step) => steps[step ^ 1].From;

    public Way WayOf(int step) => steps[step].Way;

    public bool IsOpen(int step) => step % 2 == 0 ? steps[step].Way.Forward : steps[step].Way.Backward;

    public ReadOnlySpan<int> Leaving(long node) => leaving.TryGetValue(node, out List<int>? found) ? CollectionsMarshal.AsSpan(found) : [];

    /// <summary>Whether a car that enters a node always has just one way on.</summary>
    public bool IsPassage(long node) => Leaving(node) is [int a, int b] && IsOpen(a ^ 1) == IsOpen(b) && IsOpen(b ^ 1) == IsOpen(a);

    /// <summary>The step after one that enters a passage.</summary>
    public int After(int step) => Leaving(To(step)) is var both && both[0] == (step ^ 1) ? both[1] : both[0];

    private void Add(long from, Way way)
    {
        if (!leaving.TryGetValue(from, out List<int>? list))
            leaving[from] = list = new(2);
        list.Add(steps.Count);
        steps.Add((from, way));
    }
}
