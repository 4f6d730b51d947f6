using Redoubt.Automata;
using Redoubt.Problems;

namespace Redoubt.Engines.Explicit.Forcing;

/// <summary>
/// A nonblocking strategy on a solved board. It plays the best option of each spot. Where that would block, it carries a list of
/// nominal states that are owed a way to a marked one, and plays the plan of the first.
/// </summary>
internal sealed class Playbook
{
    // Troubled spots are added a few at a time, which keeps the strategy wide, but only for so many rounds.
    private const int CarefulRounds = 20;

    private readonly Board board;
    private readonly Budget budget;
    private readonly int[] preferred;
    private readonly (Option Option, int Report)[] opening;
    private readonly HashSet<Spot> troubled = [];
    private readonly Dictionary<Spot, Option[]> ranked = [];
    private List<Node> nodes = [];

    /// <param name="Option">What is played.</param>
    /// <param name="Played">How much of the opening has been played; all of it once a report has left it.</param>
    /// <param name="Owed">Indices into the spot's states.</param>
    private sealed record Node(Option Option, int Played, int[] Owed)
    {
        public SortedDictionary<int, int> Next { get; } = [];
    }

    /// <param name="board">A solved board whose first spot is won.</param>
    /// <param name="opening">Options that must be played first, each with the report that leads to the next.</param>
    /// <param name="preferred">Events that win a conflict, the most wanted first.</param>
    /// <param name="budget">The limits.</param>
    public Playbook(Board board, (Option Option, int Report)[] opening, int[] preferred, Budget budget)
    {
        (this.board, this.opening, this.preferred, this.budget) = (board, opening, preferred, budget);
        for (int round = 0; Blocked() is { Count: > 0 } blocked; round++)
        {
            var detours = blocked.FindAll(one => !troubled.Contains(one.Option.Spot) && one.State < one.Option.Spot.Nominal.Length
                && one.Option.Distances[one.State] > one.Option.Spot.Distances[one.State]);
            int nearest = detours.Select(one => one.Option.Spot.Distances[one.State]).DefaultIfEmpty().Min();
            troubled.UnionWith((detours.Count == 0 || round >= CarefulRounds
                ? blocked
                : detours.Where(one => one.Option.Spot.Distances[one.State] == nearest)).Select(one => one.Option.Spot));
        }
    }

    /// <summary>Good options from the first spot that end in one which exceeds its floor; null if there are none.</summary>
    public static (Option Option, int Report)[]? WayBeyond(Board board, Budget budget)
    {
        Dictionary<Spot, (Option Option, int Report)?> entries = new() { [board.Spots[0]] = null };
        for (var open = new Queue<Spot>([board.Spots[0]]); open.TryDequeue(out Spot? spot);)
        {
            foreach (Option option in spot.Options.Where(option => option.IsGood))
            {
                budget.Step();
                if (option.Exceeds)
                {
                    var way = new Stack<(Option Option, int Report)>([(option, -1)]);
                    while (entries[way.Peek().Option.Spot] is { } entry)
                        way.Push(entry);
                    return [.. way];
                }
                foreach (LoopStep step in option.Kept)
                {
                    if (step.Spot?.Floor is not null && entries.TryAdd(step.Spot, (option, step.Event)))
                        open.Enqueue(step.Spot);
                }
            }
        }
        return null;
    }

    /// <summary>Its attack-free behaviour.</summary>
    public Behaviour Behaviour()
    {
        Behaviour[] all = [.. nodes.Select(_ => new Behaviour())];
        foreach (var (node, behaviour) in nodes.Zip(all))
        {
            behaviour.States.UnionWith(node.Option.States);
            behaviour.Steps.UnionWith(node.Option.Kept.Select(step => (node.Option.States[step.Source], step.Event)));
            foreach (var (report, next) in node.Next)
                behaviour.Next[report] = all[next];
        }
        return all[0];
    }

    /// <summary>
    /// The supervisor. A forcing state has a self-loop on the label after the last event, so it is merged with no other.
    /// A command that is enabled only to be heard leads to a last state, in which every command is off.
    /// </summary>
    public Graph Graph(EventTable events)
    {
        int[] silent = [.. Enumerable.Range(0, events.Count).Where(e => !events.Observable[e] && !events.Controllable[e])];
        List<int> offsets = [0], labels = [], targets = [];
        foreach (var (index, node) in nodes.Index())
        {
            Stance stance = node.Option.Stance;
            int[] flag = stance.Forces ? [events.Count] : [];
            int[] loops = [.. silent, .. stance.On.Where(e => !events.Observable[e]), .. flag];
            int[] unexpected = [.. stance.On.Where(e => events.Observable[e] && !stance.IsOptional(e))];
            labels.AddRange(node.Next.Keys.Union(unexpected).Concat(loops).Order());
            targets.AddRange(labels[offsets[^1]..]
                .Select(label => node.Next.GetValueOrDefault(label, loops.Contains(label) ? index : nodes.Count)));
            offsets.Add(labels.Count);
        }
        if (targets.Contains(nodes.Count))
        {
            labels.AddRange(silent);
            targets.AddRange(silent.Select(_ => nodes.Count));
            offsets.Add(labels.Count);
        }
        return new Graph(offsets.Count - 1, [.. offsets], [.. labels], [.. targets]);
    }

    // Forcing comes last, so that it is used only where it is needed.
    private Option[] Ranked(Spot spot) => ranked.TryGetValue(spot, out Option[]? known) ? known : ranked[spot] =
    [
        .. spot.Options.Where(option => option.IsGood).OrderByDescending(option => option.Exceeds)
            .ThenByDescending(Preference, StringComparer.Ordinal)
            .ThenBy(option => option.Stance.Forces).ThenByDescending(option => option.Kept.Count())
            .ThenBy(option => option.Stance.On.Length),
    ];

    private string Preference(Option option) =>
        string.Concat(preferred.Select(e => option.Kept.Any(step => step.Event == e) ? '1' : '0'));

    private void Build()
    {
        nodes = [];
        Dictionary<(Spot, int, string), int> numbers = [];
        int Number(Spot spot, int played, int[] owed)
        {
            if (owed.Length == 0 && played == opening.Length && troubled.Contains(spot))
                owed = [.. Enumerable.Range(0, spot.Nominal.Length).OrderByDescending(state => spot.Distances[state])];
            var key = (spot, played, string.Join(',', owed));
            if (numbers.TryAdd(key, nodes.Count))
            {
                bool Serves(Option option) => owed.Length == 0 || option.Distances[owed[0]] == spot.Distances[owed[0]];
                nodes.Add(new(played < opening.Length ? opening[played].Option : Ranked(spot).First(Serves), played, owed));
            }
            return numbers[key];
        }

        Number(board.Spots[0], 0, []);
        for (int index = 0; index < nodes.Count; index++)
        {
            budget.Step();
            var (option, played, owed) = nodes[index];
            LoopStep?[] exits = Array.ConvertAll(owed, state => Exit(option, state));
            foreach (LoopStep step in option.Kept.Where(step => step.Spot is not null).DistinctBy(step => step.Event))
            {
                bool follows = played < opening.Length && opening[played].Report == step.Event;
                nodes[index].Next[step.Event] = Number(step.Spot!, follows ? played + 1 : opening.Length,
                    [.. exits.Where(exit => exit?.Event == step.Event).Select(exit => exit!.Target).Distinct()]);
            }
        }
    }

    // The report by which a state's plan leaves an option; null if it reaches a marked state first.
    private static LoopStep? Exit(Option option, int state)
    {
        while (option.Distances[state] is > 0 and int distance)
        {
            LoopStep step = option.Kept.First(step =>
                step.Source == state && (step.Spot?.Distances ?? option.Distances)[step.Target] < distance);
            if (step.Spot is not null)
                return step;
            state = step.Target;
        }
        return null;
    }

    // Builds the strategy afresh, and returns the states of its closed loop that cannot finish.
    private List<(Option Option, int State)> Blocked()
    {
        Build();
        (int Node, int State)[] all =
            [.. nodes.SelectMany((node, index) => node.Option.States.Select((_, state) => (index, state)))];
        var sources = nodes.SelectMany((node, index) => node.Option.Kept.Select(step =>
            (Source: (index, step.Source), Target: (step.Spot is null ? index : node.Next[step.Event], step.Target))))
            .ToLookup(step => step.Target, step => step.Source);
        HashSet<(int Node, int State)> live = [.. all.Where(one => nodes[one.Node].Option.Distances[one.State] == 0)];
        for (var open = new Stack<(int, int)>(live); open.TryPop(out var target);)
        {
            budget.Step();
            foreach (var source in sources[target].Where(live.Add))
                open.Push(source);
        }
        return [.. all.Where(one => !live.Contains(one)).Select(one => (nodes[one.Node].Option, one.State))];
    }
}
