using Redoubt.Diagrams;
using Redoubt.Problems;

namespace Redoubt.Engines.Symbolic;

/// <summary>The attack-free loop of a model, as diagrams in a forest of its own.</summary>
internal sealed class Encoding
{
    public Encoding(Layout layout, Forest forest, Draft? draft = null, Extent extent = Extent.Whole)
    {
        (Layout, Forest, Draft) = (layout, forest, draft ?? Draft.None);
        int mark = forest.Mark();
        var terms = new TermEncoder(forest, Model.Slots, layout.FieldOf);
        var encoder = new StepEncoder(forest, layout, terms, Draft, extent);
        Steps = new EventSteps[Model.Events.Count];
        for (int e = 0; e < Steps.Length; e++)
            Steps[e] = encoder.Encode(e);

        IEnumerable<int> Always(Predicate<Constraint> counts) =>
            Array.FindAll(Model.Always, always => counts(always) && Draft.Of(always) <= extent)
                .Select(always => terms.Holds(always.Holds));
        int Each(Func<Slot, int, int> set) =>
            forest.And(Model.Slots.Where(slot => Draft.Of(slot) <= extent)
                .Select(slot => set(slot, layout.FieldOf[slot.Number])));
        int starting =
            extent switch { Extent.Problem => 0, Extent.InService => Draft.InService.Initial.Length, _ => int.MaxValue };
        Initial = forest.And(
            [Each(Starts), .. Model.Initial.Concat(Model.SupervisorInitial.Take(starting)).Select(terms.Holds),
                .. Always(always => always.Role == Role.Plant)]);
        Marked = forest.And([Each(Marking), .. Model.Marked.Select(terms.Holds)]);
        Invariants = [.. Always(always => always.Role != Role.Plant && Draft.Of(always) != Extent.Whole)];
        int[] preempted = [.. Uncontrollable.Where(e => Model.Events.CanForce && Model.Events.Preemptible[e])];
        Urgent = forest.Or(preempted.Select(e => Steps[e].Forbidden));
        Dangers =
        [
            .. Model.Hazards.Select(hazard => terms.Holds(hazard.State)),
                .. Uncontrollable.Except(preempted).Select(e => Steps[e].Forbidden),
            .. Model.Parts.Select(Stranded), .. Always(always => Draft.Of(always) == Extent.Whole).Select(forest.Not),
        ];
        forest.Release(mark, [Initial, Marked, Urgent, .. Invariants, .. Dangers, .. Steps.Select(steps => steps.Ambiguous),
            .. Steps.Select(steps => steps.Veto)]);
    }

    public Draft Draft { get; }

    public Layout Layout { get; }

    public Forest Forest { get; }

    public Model Model => Layout.Model;

    /// <summary>For each event. Of their diagrams <see cref="EventSteps.Forbidden"/> may have been released.</summary>
    public EventSteps[] Steps { get; }

    public int Initial { get; }

    public int Marked { get; }

    /// <summary>What the requirements ask of every state, one set for each.</summary>
    public int[] Invariants { get; }

    /// <summary>Sets of states that no solution enters: first those of each hazard, then others that are plainly lost.</summary>
    public int[] Dangers { get; }

    /// <summary>Where an uncontrollable event breaks a requirement unless a forced command comes first.</summary>
    public int Urgent { get; }

    public IEnumerable<int> Events => Enumerable.Range(0, Steps.Length);

    public IEnumerable<int> Controllable => Events.Where(e => Model.Events.Controllable[e]);

    public IEnumerable<int> Uncontrollable => Events.Where(e => !Model.Events.Controllable[e]);

    public StepSystem Forwards(IEnumerable<int> events) => Forest.Combine(events.Select(e => Steps[e].Relation));

    public StepSystem Backwards(IEnumerable<int> events) => Forest.Combine(events.Select(e => Forest.Invert(Steps[e].Relation)));

    private int Starts(Slot slot, int field) => slot.Starts.Length == slot.Size
        ? Forest.Where(field, index => index < slot.Size)
        : Forest.Or(slot.Starts.Select(index => Forest.Is(field, index)));

    // Locations from which an automaton cannot reach its marking even on its own. Models often end a fault in one.
    private int Stranded(Part part)
    {
        if (part.Role == Role.Recogniser || part.Automaton.MarksEveryState)
            return Forest.Empty;
        var sources = new List<int>?[part.Slot.Size];
        foreach (Move move in part.Moves.SelectMany(moves => moves))
            (sources[move.Target] ??= []).Add(move.Source);
        bool[] finishes = [.. Enumerable.Range(0, part.Slot.Size).Select(part.Automaton.IsMarked)];
        var open = new Stack<int>(Enumerable.Range(0, finishes.Length).Where(location => finishes[location]));
        while (open.TryPop(out int location))
        {
            foreach (int source in sources[location] ?? [])
            {
                if (!finishes[source])
                    open.Push(source);
                finishes[source] = true;
            }
        }
        return Forest.Where(Layout.FieldOf[part.Slot.Number], location => !finishes[location]);
    }

    private int Marking(Slot slot, int field) =>
        slot is { Role: not Role.Recogniser, Automaton: { MarksEveryState: false } automaton }
        ? Forest.Where(field, automaton.IsMarked)
        : Forest.Full;
}
