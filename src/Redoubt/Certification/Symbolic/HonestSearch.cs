using System.Numerics;
using Redoubt.Automata;
using Redoubt.Diagrams;
using Redoubt.Problems;

namespace Redoubt.Certification.Symbolic;

/// <summary>
/// The states of the loop with no attack, and what goes wrong in them. It must be used on a <see cref="DeepStack"/>.
/// </summary>
internal sealed class HonestSearch
{
    private readonly Budget budget;
    private readonly Forest forest;
    private int blocked = -1;

    /// <summary>Encodes the loop, with room for an attacker who holds some events, and finds its states.</summary>
    /// <exception cref="ProblemException">
    /// The plant has no start, an event has two results, commands can be forced for ever, or the supervisor is not valid or not
    /// observable.
    /// </exception>
    public HonestSearch(ResolvedProblem problem, Rules rules, Budget budget, bool mayFence = false, bool[]? held = null)
    {
        this.budget = budget;
        budget.Begin("Encoding the plant and the supervisor for the check");
        Model model = problem.With(rules);
        TwinRoom? room = held is null ? null : new(model, problem.Problem, held, budget);
        Loop = new HonestLoop(model, rules.Order, problem.Problem.Alarm, budget,
            mayFence && room?.Influence.JudgesDeviation != true, room);
        forest = Loop.Forest;
        StartsRuledOut = CountStarts();
        budget.Begin("Checking the loop with no attack");
        if (problem.Problem.Alarm == Alarm.Trip)
            Haste.RefuseTripCycle(problem, Loop);
        Explore();
        if (Array.Exists(Loop.Events, e => forest.Meets(Alive, e.Alarms)))
        {
            budget.Begin("Following the loop past a false alarm");
            Loop.TracksAlarm = true;
            Explore();
            Strays = problem.Problem.Alarm == Alarm.None && Array.Exists(Loop.Events, e => forest.Meets(Alive, e.Strays()));
        }
        foreach (HonestEvent e in Loop.Events)
            RequireSense(e);
        Haste.RefuseForcedCycle(this);
        Found = Symptoms.In(Loop, Reached, Alive);
    }

    public HonestLoop Loop { get; }

    public BigInteger StartsRuledOut { get; }

    public List<Edge> Edges { get; private set; } = [];

    public int Reached { get; private set; }

    /// <summary>The reached states from which the run goes on.</summary>
    public int Alive { get; private set; }

    /// <summary>
    /// Whether an ignored report can leave the supervisor's copy wrong. The states beyond such a step are missing here.
    /// </summary>
    public bool Strays { get; }

    /// <summary>Every flaw but blocking.</summary>
    public List<Symptom> Found { get; }

    /// <summary>
    /// Whether a <see cref="HonestLoop.Fence"/> was used and does not show the loop to be free of flaws. Only a search without
    /// it can then say what they are.
    /// </summary>
    public bool NeedsNoFence => Loop.Fence != Forest.Full && (Found.Count > 0 || Loop.TracksAlarm || Alive != Reached
        || forest.Image(Alive,
            forest.Combine(Edges.Where(edge => !Loop.Model.Events.Controllable[edge.Event]).Select(edge => edge.Steps)),
            forest.Not(Loop.Fence)) != Forest.Empty
        || Blocked() != Forest.Empty);

    /// <summary>The reached states with no way to a marked one.</summary>
    public int Blocked()
    {
        if (blocked < 0)
            blocked = FindBlocked();
        return blocked;
    }

    private int FindBlocked()
    {
        budget.Begin("Checking for blocking");
        int live = Loop.MarkedIn(Reached);
        if (live == Reached)
            return Forest.Empty;
        int ends = forest.Minus(live, Alive);
        List<Relation> backwards = [];
        foreach (Edge edge in Edges)
        {
            backwards.Add(forest.Invert(edge.Steps));
            live = forest.Or(live, forest.Preimage(ends, edge.Steps, Alive));
        }
        return forest.Minus(Reached, forest.Or(ends, forest.Reach(live, forest.Combine(backwards), Alive)));
    }

    /// <summary>
    /// The size of plant × requirements × supervisor. Recognisers block nothing, so no step's source depends on them.
    /// </summary>
    public ExactSize Size()
    {
        budget.Begin("Counting the states of the closed loop");
        int[] sources = new int[Edges.Count];
        for (int i = 0; i < sources.Length; i++)
            sources[i] = Loop.Fence == Forest.Full ? Edges[i].From : forest.Preimage(Alive, Edges[i].Steps, Alive);
        int states = Loop.Project(Reached, keepsSupervisor: true, out List<int> fields);
        return new(
            forest.Count(states, fields), forest.CountEach(Loop.Project(Alive, keepsSupervisor: true, out _), sources, fields));
    }

    /// <summary>Whether some controllable event happens.</summary>
    public bool IssuesCommands() => Edges.Any(edge => Loop.Model.Events.Controllable[edge.Event]
        && (Loop.IsFenced ? forest.Preimage(Alive, edge.Steps, Alive) : forest.And(Alive, edge.From)) != Forest.Empty);

    private BigInteger CountStarts()
    {
        if (Loop.PlantStarts == Forest.Empty)
        {
            throw new ProblemException(
                "The plant has no initial state: its initial values, initial conditions and invariants contradict one another. "
                + "Loosen one of them.");
        }
        BigInteger allowed = Loop.PlantStates(Loop.Starts);
        if (Array.Exists(Loop.Model.Slots, slot => slot.Role == Role.Supervisor && slot.Starts.Length > 1)
            && forest.Count(Loop.Project(Loop.Starts, keepsSupervisor: true, out List<int> fields), fields) > allowed)
        {
            throw new ProblemException(
                "The supervisor can start in several ways. Give it one initial state for each of the plant's.");
        }
        return Loop.PlantStates(Loop.PlantStarts) - allowed;
    }

    // Damage ends a run, but it is a condition on the whole state. So it is heeded only once the loop is seen to reach it.
    private void Explore()
    {
        Edges = Loop.Edges();
        StepSystem forwards = forest.Combine(Edges.ConvertAll(edge => edge.Steps));
        Alive = Reached = forest.Reach(Loop.Starts, forwards, Loop.Fence);
        if (Loop.CanEnd)
            Alive = forest.And(Alive, Loop.GoingOn);
        foreach (Hazard hazard in Loop.Model.Hazards)
        {
            Alive = forest.Minus(Alive, Loop.Copy.Where(hazard.State));
            if (hazard.Requirement >= 0)
                Alive = forest.Minus(Alive, Loop.Copy.Broken(hazard.Requirement));
        }
        if (Alive == Reached)
            return;
        int damage = forest.Minus(Reached, Alive);
        Alive = forest.Reach(Loop.Starts, forwards, Alive);
        Reached = forest.Or(Alive, forest.Or(Edges.Select(edge => forest.Image(Alive, edge.Steps, damage)).Append(Loop.Starts)));
    }

    private void RequireSense(HonestEvent e)
    {
        Model model = Loop.Model;
        if (forest.And(Alive, Loop.Clash(e)) is not Forest.Empty and int clashing)
            throw model.TwoResults(e.Number, Loop.SlotsOf(forest.Pick(clashing)));
        if (forest.Meets(Alive, Loop.Calm(e.MovesUnseen)))
        {
            throw new ProblemException(
                $"The supervisor is not observable: it, or its copy of the model, would have to move on the unobservable event "
                + $"'{model.Events.Names[e.Number]}'. Make the event observable, or give a supervisor that only reports move.");
        }
    }
}
