using Redoubt.Automata;
using Redoubt.Problems;

namespace Redoubt.Certification;

/// <summary>
/// Breadth-first search of the loop with no attack. Each flaw is a property of a node, so the first node that has it gives a
/// shortest run. What was found stays readable when a limit ends <see cref="Run"/>.
/// </summary>
internal sealed class NominalSearch
{
    private readonly ResolvedProblem problem;
    private readonly GivenSupervisor supervisor;
    private readonly Budget budget;
    private readonly PlantModel plant;
    private readonly KeyTable nodes;
    private readonly int[] candidates;
    private readonly ulong[] next;
    private readonly bool[] seenBroken;
    private bool seenAlarm;
    // The successors of node n are targets[offsets[n]..offsets[n + 1]].
    private int[] offsets;
    private int[] targets;
    private int edgeCount;

    public NominalSearch(ResolvedProblem problem, GivenSupervisor supervisor, Budget budget)
    {
        this.problem = problem;
        this.supervisor = supervisor;
        this.budget = budget;
        plant = PlantModel.Whole(problem, budget);
        nodes = new KeyTable(plant.Width, budget, (int)supervisor.KnownSize.States);
        offsets = budget.Allocate<int>(supervisor.KnownSize.States + 1);
        targets = budget.Allocate<int>(supervisor.KnownSize.Transitions);
        candidates = new int[problem.Events.Count];
        next = new ulong[plant.Width];
        seenBroken = new bool[problem.RequirementsEnd];
    }

    public List<Flaw> Flaws { get; } = [];

    /// <summary>The events of a shortest run to damage, or null.</summary>
    public int[]? DamageRun { get; private set; }

    public AutomatonSize? Size { get; private set; }

    public bool? Nonblocking { get; private set; }

    public void Run()
    {
        budget.Begin("Checking the loop with no attack");
        nodes.Add(plant.InitialKey(), supervisor.Initial);
        for (int node = 0; node < nodes.Count; node++)
        {
            budget.Step();
            if (Inspect(node))
                Expand(node);
            budget.Stretch(ref offsets, node + 2L);
            offsets[node + 1] = edgeCount;
        }
        Size = problem.Components.Length == problem.RequirementsEnd ? new(nodes.Count, edgeCount) : SizeWithoutRecognisers();

        budget.Begin("Checking for blocking");
        int blocked = FirstBlocked();
        if (blocked >= 0)
            Record(FlawKind.Blocks, blocked, null);
        Nonblocking = blocked < 0;
    }

    // Records the flaws that this node is the first to show, and says whether the run goes on.
    private bool Inspect(int node)
    {
        ReadOnlySpan<ulong> key = nodes.Key(node);
        for (int c = problem.PlantEnd; c < seenBroken.Length; c++)
        {
            if (plant.IsBroken(key, c) && !seenBroken[c])
            {
                seenBroken[c] = true;
                Record(FlawKind.BreaksRequirement, node, problem.Components[c].Name);
            }
        }
        if (nodes.State(node) == GivenSupervisor.Alarmed && !seenAlarm)
        {
            seenAlarm = true;
            Record(FlawKind.FalseAlarm, node, null);
        }
        if (plant.DamageAt(key) == PlantModel.NoDamage)
            return true;
        DamageRun ??= Record(FlawKind.DamageWithoutAttack, node, plant.Describe(key));
        return false;
    }

    private void Expand(int node)
    {
        ReadOnlySpan<ulong> key = nodes.Key(node);
        Span<ulong> after = next;
        int state = nodes.State(node);
        SupervisorRow row = supervisor.Row(state);
        foreach (int e in plant.Candidates(key, candidates))
        {
            if (!supervisor.React(state, row, e, out int target) || !plant.Step(key, e, after))
                continue;
            budget.Stretch(ref targets, edgeCount + 1L);
            targets[edgeCount++] = nodes.Add(after, target);
        }
    }

    // Recognisers block nothing, so nodes that differ only in them have the same events, unless damage ends the run.
    private AutomatonSize SizeWithoutRecognisers()
    {
        ulong[] mask = plant.MaskOfFirst(problem.RequirementsEnd);
        var projected = new KeyTable(plant.Width, budget);
        int[] degrees = budget.Allocate<int>(nodes.Count);
        for (int node = 0; node < nodes.Count; node++)
        {
            budget.Step();
            for (int word = 0; word < mask.Length; word++)
                next[word] = nodes.Key(node)[word] & mask[word];
            int image = projected.Add(next, nodes.State(node));
            degrees[image] = Math.Max(degrees[image], offsets[node + 1] - offsets[node]);
        }
        return new(projected.Count, degrees.Sum());
    }

    // The first node with no path to a marked one, or -1.
    private int FirstBlocked()
    {
        bool[] live = budget.Allocate<bool>(nodes.Count);
        int[] queue = budget.Allocate<int>(nodes.Count);
        int count = 0;
        for (int node = 0; node < nodes.Count; node++)
        {
            budget.Step();
            if (live[node] = plant.IsMarked(nodes.Key(node)))
                queue[count++] = node;
        }
        if (count == nodes.Count)
            return -1;
        var (starts, sources) = Reversed();
        for (int done = 0; done < count && count < queue.Length; done++)
        {
            budget.Step();
            foreach (int source in sources.AsSpan(starts[queue[done]]..starts[queue[done] + 1]))
            {
                if (!live[source])
                    (live[source], queue[count++]) = (true, source);
            }
        }
        return Array.IndexOf(live, false);
    }

    private (int[] Starts, int[] Sources) Reversed()
    {
        int[] starts = budget.Allocate<int>(nodes.Count + 1L), sources = budget.Allocate<int>(edgeCount);
        foreach (int target in targets.AsSpan(0, edgeCount))
            starts[target]++;
        for (int node = 0; node < nodes.Count; node++)
            starts[node + 1] += starts[node];
        for (int node = 0; node < nodes.Count; node++)
        {
            budget.Step();
            foreach (int target in targets.AsSpan(offsets[node]..offsets[node + 1]))
                sources[--starts[target]] = node;
        }
        return (starts, sources);
    }

    private int[] Record(FlawKind kind, int node, string? detail)
    {
        int[] run = RunTo(node);
        Flaws.Add(new Flaw(kind, [.. run.Select(e => problem.Events.Names[e])], detail));
        return run;
    }

    // No parents are kept while all is well. Nodes are numbered as they are met, so one pass over the edges finds them.
    private int[] RunTo(int goal)
    {
        int[] parents = budget.Allocate<int>(goal + 1L);
        for (int node = 0, met = 1; met <= goal; node++)
        {
            budget.Step();
            foreach (int target in targets.AsSpan(offsets[node]..offsets[node + 1]))
            {
                if (target == met && met <= goal)
                    parents[met++] = node;
            }
        }
        Stack<int> run = [];
        for (int node = goal; node != 0; node = parents[node])
            run.Push(EventBetween(parents[node], node));
        return [.. run];
    }

    private int EventBetween(int source, int target)
    {
        int state = nodes.State(source);
        foreach (int e in plant.Candidates(nodes.Key(source), candidates))
        {
            if (supervisor.React(state, supervisor.Row(state), e, out int after) && after == nodes.State(target)
                && plant.Step(nodes.Key(source), e, next) && nodes.Key(target).SequenceEqual(next))
            {
                return e;
            }
        }
        throw new CertificationException("The checker cannot retrace a run of the attack-free loop.");
    }
}
