namespace Redoubt.Diagrams;

internal sealed partial class Forest
{
    /// <summary>
    /// Estimates how many steps lead from a member to each value of each digit, by pretending that a digit keeps every value that
    /// it has ever had. Unlike a count of the digits that differ, it sees what a step needs first.
    /// </summary>
    private sealed class Relaxation
    {
        private const int Never = 1 << 14;

        // The nodes of the relations, each after all that are below it. Node 0 is the identity.
        private readonly List<int> firstArcs = [0, 0], roots = [];
        private readonly List<(int From, int To, int Below)> arcs = [];
        private readonly Dictionary<int, int> numbers = new() { [Relation.Identity.Id] = 0 };

        // An atom is one value of one digit.
        private readonly int[] firstAtoms, costs, above, below;

        /// <param name="steps">The relations, none of them empty.</param>
        /// <param name="widths">The width of each level.</param>
        public Relaxation(IEnumerable<Relation> steps, int[] widths)
        {
            firstAtoms = new int[widths.Length / 2 + 1];
            for (int d = 0; d < widths.Length / 2; d++)
                firstAtoms[d + 1] = firstAtoms[d] + widths[2 * d];
            foreach (Relation relation in steps)
                roots.Add(Number(relation));
            (costs, above, below) = (new int[firstAtoms[^1]], new int[numbers.Count], new int[numbers.Count]);
        }

        /// <summary>Works out the costs from a member.</summary>
        public void Spread(byte[] digits)
        {
            Array.Fill(costs, Never);
            for (int d = 0; d < digits.Length; d++)
                costs[firstAtoms[d] + digits[d]] = 0;
            while (Lower())
            {
            }
        }

        public int Cost(int d, int digit) => costs[firstAtoms[d] + digit];

        // An atom costs one more than the cheapest way through a relation that gives it.
        private bool Lower()
        {
            for (int node = 1; node < below.Length; node++)
            {
                (above[node], below[node]) = (Never, Never);
                for (int at = firstArcs[node]; at < firstArcs[node + 1]; at++)
                    below[node] = Math.Min(below[node], costs[arcs[at].From] + below[arcs[at].Below]);
            }
            foreach (int root in roots)
                above[root] = 0;
            bool lowered = false;
            for (int node = below.Length - 1; node > 0; node--)
            {
                for (int at = firstArcs[node]; at < firstArcs[node + 1]; at++)
                {
                    var (from, to, next) = arcs[at];
                    int before = above[node] + costs[from];
                    above[next] = Math.Min(above[next], before);
                    if (before + below[next] + 1 < costs[to])
                        (costs[to], lowered) = (before + below[next] + 1, true);
                }
            }
            return lowered;
        }

        private int Number(Relation relation)
        {
            if (numbers.TryGetValue(relation.Id, out int number))
                return number;
            foreach (Arc arc in relation.Arcs)
                Number(arc.Below);
            int first = firstAtoms[relation.Level / 2];
            foreach (Arc arc in relation.Arcs)
                arcs.Add((first + arc.From, first + arc.To, numbers[arc.Below.Id]));
            firstArcs.Add(arcs.Count);
            return numbers[relation.Id] = firstArcs.Count - 2;
        }
    }
}
