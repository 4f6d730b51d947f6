namespace Redoubt.Certification;

/// <summary>
/// Narrows a level of the search for a shortest attack to a few nodes from which damage is as near as it can be. The distances
/// are those of the plant with no supervisor, so an attack that is no longer than the initial one is a shortest attack.
/// </summary>
internal sealed class Beam
{
    private const int MostStates = 4_000_000, Width = 512, TamperingLevels = 5;

    private readonly RealMoves plant;
    // Steps to damage, or zero where it is out of reach.
    private readonly int[] distances;

    private Beam(RealMoves plant, Budget budget)
    {
        this.plant = plant;
        distances = budget.Allocate<int>(plant.Count);
        int[] firstLinks = budget.Allocate<int>(plant.Count);
        (int Source, int Next)[] links = [];
        Queue<int> queue = [];
        for (int state = 0, count = 0; state < plant.Count; state++)
        {
            budget.Step();
            foreach (var (_, target) in plant.From(state))
            {
                budget.Stretch(ref links, count + 1L);
                if (target != RealMoves.Damaged)
                    (links[count], firstLinks[target]) = ((state, firstLinks[target]), ++count);
                else if (distances[state] == 0)
                    Enqueue(state, 1);
            }
        }
        while (queue.TryDequeue(out int state))
        {
            budget.Step();
            for (int link = firstLinks[state]; link != 0; link = links[link - 1].Next)
            {
                if (distances[links[link - 1].Source] == 0)
                    Enqueue(links[link - 1].Source, distances[state] + 1);
            }
        }

        void Enqueue(int state, int distance)
        {
            distances[state] = distance;
            queue.Enqueue(state);
        }
    }

    /// <summary>The beam for a loop, or null if its plant is too large to measure.</summary>
    public static Beam? Of(AttackedLoop loop, Budget budget)
    {
        var plant = new RealMoves(loop, budget);
        try
        {
            for (int state = 0; state < plant.Count && plant.Count <= MostStates; state++)
            {
                budget.Step();
                plant.From(state);
            }
        }
        catch (ProblemException)
        {
            // An event has two results, but perhaps only where the supervisor never lets the plant go.
            return null;
        }
        return plant.Count <= MostStates ? new Beam(plant, budget) : null;
    }

    /// <summary>
    /// Picks from the nodes of one level those that can still do damage in the least conceivable number of steps, spread evenly
    /// and with a share for each amount of tampering: honest nodes seldom get there, and much-tampered ones make a poor story.
    /// </summary>
    public IEnumerable<int> Pick(KeyTable nodes, int first, int end, int level, Func<int, int> tampering) =>
        Enumerable.Range(first, end - first)
            .Where(node => distances[plant.Number(nodes.Key(node))] is > 0 and int left && level + left == distances[0])
            .GroupBy(node => Math.Min(tampering(node), TamperingLevels - 1))
            .OrderBy(group => group.Key)
            .Select(group => group.ToArray())
            .SelectMany(group => group.Where((_, index) => index % (group.Length / Width + 1) == 0));
}
