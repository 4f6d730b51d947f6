namespace Redoubt.Diagrams;

internal sealed partial class Forest
{
    /// <summary>
    /// Finds trails through a set that <see cref="Reach"/> gave, at a cost that does not depend on how many members it has. Going
    /// backwards from the goal's member that is most like a start is cheap and has no dead ends. Where the trail must first lead
    /// away from the start, going forwards with a look ahead does better. Free digits are left out of both, and set afterwards
    /// just before a step needs them.
    /// </summary>
    /// <remarks>No <see cref="Release"/> may go back to before a call while it is in use.</remarks>
    internal sealed class Retracer
    {
        private const int Far = 1 << 20;

        private readonly Forest forest;
        private readonly int starts, reached, looseStarts;
        private readonly Relation[] steps;
        private readonly Freeing freeing;
        private readonly Walk backwards;
        private Walk? forwards;

        // For each digit and value, the fewest steps that lead to it from a value that the digit can start with.
        private readonly int[][] distances;
        private readonly Dictionary<int, int> nearness = new() { [Empty] = Far, [Full] = 0 };

        public Retracer(Forest forest, int starts, Relation[] steps, int within, int reached)
        {
            (this.forest, this.starts, this.steps, this.reached) = (forest, starts, steps, reached);
            freeing = new Freeing(forest, steps, within);
            (looseStarts, distances) = (forest.Exists(starts, freeing.Free), Distances(steps));
            backwards = new(forest, reached, Array.ConvertAll(freeing.Reduced, forest.Invert),
                [.. distances.Select((row, d) => freeing.IsFree(d) ? new int[row.Length] : row)]);
        }

        /// <summary>A trail to a goal that meets the set, or null if going on from so many members finds none.</summary>
        /// <param name="first">How it begins; null for any start.</param>
        /// <param name="goal">The goal.</param>
        /// <param name="most">How many.</param>
        public Trail? Forwards(Trail? first, int goal, int most)
        {
            first ??= new(forest.Pick(starts), []);
            byte[] end = forest.DigitsOf(first.Start);
            foreach (int step in first.Steps)
                Take(steps[step], end);
            forwards ??= new(forest, reached, freeing.Reduced, Array.ConvertAll(distances, row => new int[row.Length]));
            if (forwards.From(end, forest.Exists(goal, freeing.Free), most, looksAhead: true) is not { } way)
                return null;
            freeing.Begin(end);
            for (int at = 1; at < way.Count; at++)
                freeing.Take(way[at].Step, way[at].Digits);
            return first with { Steps = [.. first.Steps, .. freeing.End(goal)] };
        }

        /// <summary>The same from any start, found from its end.</summary>
        public Trail? Backwards(int goal, int most)
        {
            byte[] last = Nearest(forest.And(reached, goal));
            if (backwards.From(last, looseStarts, most, looksAhead: false) is not { } way)
                return null;
            int alike = Full;
            for (int d = last.Length - 1; d >= 0; d--)
                alike = freeing.IsFree(d) ? alike : forest.OneBranch(2 * d, way[^1].Digits[d], alike);
            int[] start = forest.Pick(forest.And(starts, forest.Done(alike)));
            freeing.Begin(forest.DigitsOf(start));
            for (int at = way.Count - 1; at > 0; at--)
                freeing.Take(way[at].Step, way[at - 1].Digits);
            return new(start, freeing.End(goal));
        }

        private byte[] Nearest(int set)
        {
            byte[] member = new byte[distances.Length];
            for (int d = 0; d < member.Length; d++)
            {
                int best = int.MaxValue;
                for (int digit = 0; digit < distances[d].Length; digit++)
                {
                    if (distances[d][digit] + Nearness(forest.Child(set, 2 * d, digit)) is var cost && cost < best)
                        (best, member[d]) = (cost, (byte)digit);
                }
                set = forest.Child(set, 2 * d, member[d]);
            }
            return member;
        }

        private int Nearness(int set)
        {
            if (nearness.TryGetValue(set, out int best))
                return best;
            int[] row = distances[forest.pool[set] / 2];
            best = Far;
            for (int digit = 0; digit < row.Length && best > 0; digit++)
            {
                if (row[digit] < best && forest.pool[set + 1 + digit] is not Empty and int child)
                    best = Math.Min(best, row[digit] + Nearness(child));
            }
            return nearness[set] = best;
        }

        private int[][] Distances(Relation[] steps)
        {
            int[] widths = forest.widths;
            var successors = new ulong[]?[widths.Length / 2];
            Stack<Relation> unseen = new(steps);
            HashSet<int> known = [];
            while (unseen.TryPop(out Relation? relation))
            {
                foreach (Arc arc in known.Add(relation.Id) ? relation.Arcs : [])
                {
                    (successors[relation.Level / 2] ??= new ulong[widths[relation.Level]])[arc.From] |= 1UL << arc.To;
                    unseen.Push(arc.Below);
                }
            }
            ulong[] first = new ulong[successors.Length];
            foreach (int node in forest.NodesOf(starts))
            {
                for (int level = forest.pool[node], digit = 0; digit < widths[level]; digit++)
                    first[level / 2] |= forest.pool[node + 1 + digit] != Empty ? 1UL << digit : 0;
            }
            int[][] result = new int[first.Length][];
            for (int d = 0; d < result.Length; d++)
            {
                int[] row = result[d] = new int[widths[2 * d]];
                ulong near = first[d] == 0 ? ulong.MaxValue : first[d];
                for (int round = 0; round < row.Length; round++)
                {
                    ulong further = near;
                    for (int digit = 0; digit < row.Length; digit++)
                    {
                        if ((near >> digit & 1) == 0)
                            row[digit]++;
                        else
                            further |= successors[d]?[digit] ?? 0;
                    }
                    near = further;
                }
            }
            return result;
        }
    }
}
