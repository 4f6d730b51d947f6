using System.Numerics;
using Redoubt.Automata;
using Redoubt.Diagrams;
using Redoubt.Problems;

namespace Redoubt.Engines.Symbolic;

/// <summary>The closed loop of the supremal supervisor, and what can be made of it.</summary>
internal sealed class Solution(Problem problem, Encoding encoding, int loop, bool reachableFirst)
{
    private readonly Forest forest = encoding.Forest;

    public bool Exists => loop != Forest.Empty;

    /// <summary>The states of the loop, recognisers and watchers included.</summary>
    public BigInteger States { get; } = encoding.Forest.Count(loop, encoding.Layout.FieldOf);

    /// <summary>Whether the plant has one initial state. A supervisor in service that rules some out would hide the others.</summary>
    public bool HasOneStart => encoding.Draft.InService.Initial.IsEmpty && forest.Count(encoding.Initial, encoding.Layout.FieldOf) == 1;

    public long Work => forest.Work;

    public Recipe Recipe => new(encoding.Layout, encoding.Draft, reachableFirst);

    public Rules Rules() => new RuleMaker(encoding, loop).Make(problem);

    /// <summary>The loop state by state, labelled with event numbers. It must have one start, and fewer than 2^31 states.</summary>
    public Graph List()
    {
        Listing listing = forest.List(loop, forest.Pick(encoding.Initial), Array.ConvertAll(encoding.Steps, steps => steps.Relation));
        return new Graph(listing.Count, listing.Offsets, listing.Relations, listing.Targets);
    }
}

/// <summary>Ordinary synthesis on a problem and a draft, in whichever way turns out to suit them.</summary>
internal sealed class SymbolicSolver(ResolvedProblem problem, Draft draft, Budget budget) : IDisposable
{
    // Handicaps, in steps of the kernel. A small model never needs a second thread, and most never need more than two.
    private const long SecondLane = 4_000, OtherLanes = 400_000, LastResort = 8_000_000;

    private readonly Race<Solution> race = new(budget);

    /// <summary>The result can be used until this solver is disposed, on a <see cref="DeepStack"/>.</summary>
    /// <exception cref="ProblemException">The plant has no start, or an event has two results in a reachable state.</exception>
    /// <exception cref="LimitReachedException">A limit was reached first.</exception>
    public Solution Solve()
    {
        budget.Begin("Ordering the variables");
        List<Layout> layouts = Layout.Candidates(draft.ModelOf(problem), budget);
        Enter(0, layouts[0], reachableFirst: true);
        Enter(SecondLane, layouts[0].Reversed, reachableFirst: false);
        Enter(OtherLanes, layouts[0].Reversed, reachableFirst: true);
        Enter(OtherLanes, layouts[0], reachableFirst: false);
        if (layouts.Find(other => !other.SlotAt.SequenceEqual(layouts[0].SlotAt)) is { } second)
        {
            Enter(LastResort, second, reachableFirst: true);
            Enter(LastResort, second.Reversed, reachableFirst: true);
        }
        return race.Run();
    }

    public void Dispose() => race.Dispose();

    private void Enter(long handicap, Layout layout, bool reachableFirst) => race.Add(handicap, lane => Attempt(lane, layout, reachableFirst));

    private Solution Attempt(Lane lane, Layout layout, bool reachableFirst)
    {
        var encoding = new Encoding(layout, lane.Plant(layout.Sizes), draft);
        if (encoding.Initial == Forest.Empty)
            throw new ProblemException("The plant has no initial state: its initial conditions and invariants contradict one another. Relax one.");
        int loop = new Fixpoint(encoding, phase => lane.Phase = phase).Solve(reachableFirst);
        return new Solution(problem.Problem, encoding, loop, reachableFirst);
    }
}
