namespace Redoubt.Roads.Maps;

/// <summary>Finds the junctions of a draft, joins the steps between them into links, and names the turns.</summary>
internal sealed class MapBuilder(MapDraft draft, Action<string> note)
{
    private readonly Segments segments = new(draft);
    private readonly OrderedDictionary<long, Junction> junctions = [];
    private readonly List<Link> links = [];
    // By link, its first and last step.
    private readonly List<(int First, int Last)> ends = [];

    public RoadMap Build()
    {
        if (segments.IsCut)
            note("Some roads name nodes that the map lacks, and end there.");
        List<(List<int> Steps, bool IsOnly)> restrictions = Restrictions();
        HashSet<long> turning =
            [.. restrictions.SelectMany(rule => (long[])[segments.To(rule.Steps[0]), segments.From(rule.Steps[^1])])];
        foreach (long node in segments.Nodes)
        {
            if (!segments.IsPassage(node) || turning.Contains(node) || draft.Barriers.Contains(node)
                || draft.Named.ContainsKey(node))
            {
                junctions[node] =
                    new(draft.Named.GetValueOrDefault(node) ?? $"{node}", draft.Nodes[node], draft.Barriers.Contains(node));
            }
        }
        int[] linkOf = Join();
        var rules = new TurnRules(links.Count);
        foreach (var (steps, isOnly) in restrictions)
        {
            rules.Add(
                [.. steps.Where((step, i) => i == 0 || junctions.ContainsKey(segments.From(step))).Select(step => linkOf[step])],
                isOnly);
        }

        Road[] roads = [.. Enumerable.Range(0, rules.Count).Select(node => RoadOf(node, rules, linkOf))];
        return new RoadMap([.. junctions.Values], [.. links], roads, draft.IsOpenStreetMap);
    }

    private List<(List<int>, bool)> Restrictions()
    {
        Dictionary<long, Way> ways = draft.Ways.DistinctBy(way => way.Id).ToDictionary(way => way.Id);
        List<(List<int>, bool)> found = [];
        int unclear = 0;
        // One that names a footpath, or a way beyond the map, does not concern us, unless it makes that the only way on.
        foreach (Restriction restriction in draft.Restrictions.Where(
            rule => ways.ContainsKey(rule.From) && (rule.IsOnly || ways.ContainsKey(rule.To))))
        {
            if (TurnRules.StepsOf(restriction, segments, ways) is not { } steps)
                unclear++;
            else if (steps is not [var entry, var exit] || exit != (entry ^ 1) || restriction.IsOnly)
                found.Add((steps, restriction.IsOnly));
        }
        if (unclear > 0 && draft.IsOpenStreetMap)
            note($"Turn restrictions that do not describe one drivable path are left out: {unclear}.");
        return found;
    }

    // Returns the link of each step.
    private int[] Join()
    {
        int[] linkOf = new int[segments.Count];
        Array.Fill(linkOf, -1);
        foreach (long node in junctions.Keys)
        {
            foreach (int first in segments.Leaving(node))
            {
                if (!segments.IsOpen(first))
                    continue;
                List<GeoPoint> points = [draft.Nodes[node]];
                string? street = null;
                int step = first;
                for (; ; step = segments.After(step))
                {
                    linkOf[step] = links.Count;
                    points.Add(draft.Nodes[segments.To(step)]);
                    street ??= segments.WayOf(step).Name;
                    if (junctions.ContainsKey(segments.To(step)))
                        break;
                }
                var (course, way) = (new Polyline([.. points]), segments.WayOf(first));
                links.Add(new(junctions.IndexOf(node), junctions.IndexOf(segments.To(step)),
                    course, way.Metres ?? course.Metres, street, way.IsRoundabout));
                ends.Add((first, step));
            }
        }
        for (int link = 0; link < links.Count; link++)
            links[link].Reverse = linkOf[ends[link].Last ^ 1];
        return linkOf;
    }

    private Road RoadOf(int node, TurnRules rules, int[] linkOf)
    {
        int link = rules.LinkOf(node), last = ends[link].Last;
        List<(Link, int)> exits = [];
        foreach (int step in draft.Barriers.Contains(segments.To(last)) ? [] : segments.Leaving(segments.To(last)))
        {
            // No U-turns, even onto a second way over the same nodes.
            if (segments.IsOpen(step) && segments.To(step) != segments.From(last)
                && rules.Next(node, linkOf[step]) is >= 0 and int road)
            {
                exits.Add((links[linkOf[step]], road));
            }
        }
        return new(link, Manoeuvres.Of(links[link], exits));
    }
}
