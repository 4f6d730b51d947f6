using System.Globalization;
using Redoubt.Formats.Models;

namespace Redoubt.Formats.Ads;

/// <summary>Gives events the numbers by which TCT knows them.</summary>
internal static class AdsNumbers
{
    /// <summary>
    /// Numbers all the events of a problem in the order of their names, so that its automata agree whichever is written.
    /// A name that is a number keeps it, unless it is known to need the other parity.
    /// </summary>
    public static Dictionary<string, int> Assign(IEnumerable<string> alphabet, ILookup<string, EventFlags> known)
    {
        Dictionary<string, int> numbers = [];
        List<(string Name, int Parity)> rest = [];
        foreach (string name in known.Select(mentions => mentions.Key).Union(alphabet).Order(StringComparer.Ordinal))
        {
            int parity = EventFlags.Settle(known[name], e => e.Controllable) ? 1 : 0;
            if (int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int own)
                && own.ToString(CultureInfo.InvariantCulture) == name
                && (own % 2 == parity || known[name].All(e => e.Controllable is null)))
            {
                numbers[name] = own;
            }
            else
            {
                rest.Add((name, parity));
            }
        }

        HashSet<int> taken = [.. numbers.Values];
        // Zero is left out, since timed TCT takes it for the tick of the clock.
        int[] next = [2, 1];
        foreach (var (name, parity) in rest)
        {
            while (!taken.Add(next[parity]))
                next[parity] += 2;
            numbers[name] = next[parity];
        }
        return numbers;
    }
}
