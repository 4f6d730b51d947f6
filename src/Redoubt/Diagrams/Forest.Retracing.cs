namespace Redoubt.Diagrams;

internal sealed partial class Forest
{
    /// <summary>
    /// Finds trails through a set that <see cref="Reach"/> gave, at a cost that does not depend on how many members it has. It
    /// walks backwards from one member, always on from the one that is most like a start. Every member has a way back, so there
    /// are no dead ends. Free digits are left out of the search, and set afterwards just before a step needs them.
    /// </summary>
    /// <remarks>No <see cref="Release"/> may go back to before a call while it is in use.</remarks>
    internal sealed class Retracer
    {
        private const int MostExpanded = 20_000, MostWaysBack = 32, Far = 1 << 20;

        private readonly Forest forest;
        private readonly int starts, reached, looseStarts;
        private readonly Freeing freeing;
        private readonly List<(Relation Back, int Step)> backwards = [];

        // For each digit and value, the fewest steps that lead to it from a value that the digit can start with.
        private readonly int[][] distances;
        private readonly Dictionary<int, int> nearness = new() { [Empty] = Far, [Full] = 0 };

        private readonly List<Visit> visits = [];
        private readonly HashSet<long> seen = [], novelties = [];
        private readonly PriorityQueue<int, long> open = new();

        // For each digit, the first node of `reached` at or below it on the path of the member being expanded.
        private readonly int[] path;
        private readonly byte[] digits;
        private int expanding, stepping, waysLeft;

        public Retracer(Forest forest, int starts, Relation[] steps, int within, int reached)
        {
            (this.forest, this.starts, this.reached) = (forest, starts, reached);
            freeing = new Freeing(forest, steps, within);
            looseStarts = forest.Exists(starts, freeing.Free);
            HashSet<int> listed = [Relation.Identity.Id, Relation.None.Id];
            for (int step = 0; step < steps.Length; step++)
            {
                if (listed.Add(freeing.Reduced[step].Id))
                    backwards.Add((forest.Invert(freeing.Reduced[step]), step));
            }
            distances = Distances(steps);
            (path, digits) = (new int[distances.Length], new byte[distances.Length]);
        }

        /// <summary>A trail from a start to a goal that meets the set, or null if the search gives up.</summary>
        public Trail? To(int goal)
        {
            visits.Clear();
            seen.Clear();
            novelties.Clear();
            open.Clear();
            visits.Add(Nearest(forest.And(reached, goal)));
            seen.Add(0);
            open.Enqueue(0, 0);
            for (int expanded = 0; expanded < MostExpanded && open.TryDequeue(out expanding, out _); expanded++)
            {
                forest.budget.Step();
                if (forest.Holds(looseStarts, visits[expanding].Digits))
                    return Forwards(goal);
                Expand();
            }
            return null;
        }

        private Trail Forwards(int goal)
        {
            byte[] first = visits[expanding].Digits;
            int alike = Full;
            for (int d = first.Length - 1; d >= 0; d--)
                alike = freeing.IsFree(d) ? alike : forest.OneBranch(2 * d, first[d], alike);
            int[] start = forest.Pick(forest.And(starts, forest.Done(alike)));
            freeing.Begin(forest.DigitsOf(start));
            for (Visit at = visits[expanding]; at.Next >= 0; at = visits[at.Next])
                freeing.Take(at.Step, visits[at.Next].Digits);
            return new(start, freeing.End(goal));
        }

        private Visit Nearest(int set)
        {
            byte[] member = new byte[distances.Length];
            int distance = 0;
            for (int d = 0; d < member.Length; d++)
            {
                int best = int.MaxValue;
                for (int digit = 0; digit < distances[d].Length; digit++)
                {
                    if (distances[d][digit] + Nearness(forest.Child(set, 2 * d, digit)) is var cost && cost < best)
                        (best, member[d]) = (cost, (byte)digit);
                }
                set = forest.Child(set, 2 * d, member[d]);
                distance += freeing.IsFree(d) ? 0 : distances[d][member[d]];
            }
            return new(member, distance, 0, -1, -1);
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

        private void Expand()
        {
            Visit visit = visits[expanding];
            visit.Digits.CopyTo(digits, 0);
            for (int d = 0, node = reached; d < path.Length; d++)
                (path[d], node) = (node, forest.Child(node, 2 * d, digits[d]));
            foreach (var (back, step) in backwards)
            {
                (stepping, waysLeft) = (step, MostWaysBack);
                Back(back, path[back.Level / 2], visit.Distance, visit.Hash, -1);
            }
        }

        // Follows a relation and the set together, so that only members are ever built.
        private void Back(Relation relation, int node, int distance, long hash, int changed)
        {
            int[] pool = forest.pool;
            if (relation.Level == Bottom)
            {
                while (node > Full && path[pool[node] / 2] != node)
                    node = pool[node + 1 + digits[pool[node] / 2]];
                if (node != Empty && waysLeft-- > 0 && seen.Add(hash))
                    Enqueue(distance, hash, changed);
                return;
            }
            int d = relation.Level / 2, from = digits[d];
            foreach (Arc arc in relation.Arcs)
            {
                if (arc.From != from || waysLeft <= 0)
                    continue;
                while (pool[node] < relation.Level)
                    node = pool[node + 1 + digits[pool[node] / 2]];
                if (forest.Child(node, relation.Level, arc.To) is not Empty and int child)
                {
                    digits[d] = (byte)arc.To;
                    Back(arc.Below, child, distance + distances[d][arc.To] - distances[d][from],
                        hash ^ Key(d, from) ^ Key(d, arc.To), arc.To == from ? changed : d);
                    digits[d] = (byte)from;
                }
            }
        }

        // A member that shows a value for the first time at its distance goes first. That gets the search off a plateau.
        private void Enqueue(int distance, long hash, int lastChanged)
        {
            byte[] before = visits[expanding].Digits;
            bool isNovel = false;
            for (int d = 0; (d += digits.AsSpan(d..(lastChanged + 1)).CommonPrefixLength(before.AsSpan(d))) <= lastChanged; d++)
                isNovel |= novelties.Add((long)distance << 32 | (uint)(d * MostBranches + digits[d]));
            open.Enqueue(visits.Count, (long)(isNovel ? distance : distance + Far) << 32 | (uint)visits.Count);
            visits.Add(new([.. digits], distance, hash, expanding, stepping));
        }

        private static long Key(int d, int digit)
        {
            ulong mixed = (ulong)(d * MostBranches + digit + 1) * 0x9E3779B97F4A7C15;
            mixed = (mixed ^ mixed >> 31) * 0xD6E8FEB86659FD93;
            return (long)(mixed ^ mixed >> 29);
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

        /// <summary>A member that the search has met, from which a step leads to the one that it was met from.</summary>
        private sealed record Visit(byte[] Digits, int Distance, long Hash, int Next, int Step);
    }
}
