using Redoubt.Automata;
using Redoubt.Certification;
using Redoubt.Engines.Explicit;
using Redoubt.Problems;

namespace Redoubt.Synthesis;

/// <summary>
/// A supervisor in service, as a requirement: to harden it is to solve the problem with that requirement added.
/// </summary>
internal sealed class InService
{
    private readonly ResolvedProblem problem;

    /// <exception cref="ProblemException">The problem has no supervisor, or it is not observable.</exception>
    public InService(ResolvedProblem problem, Budget budget)
    {
        this.problem = problem;
        Problem given = problem.Problem;
        GivenSupervisor supervisor = GivenSupervisor.Of(problem, given.Supervisor, budget);
        budget.Begin("Following the supervisor in service");
        Behaviour = Follow(supervisor, "the supervisor in service", pastAlarms: false, budget, out AutomatonSize size);
        ClosedLoop = size;
        Unconfined = given with { Supervisor = [], Damage = [.. given.Damage.Where(damage => damage is not DeviationDamage)] };
        Confining = Unconfined with { Requirements = [.. given.Requirements, Behaviour] };
        if (!problem.DeviationIsDamage)
            return;
        // What goes on after a false alarm is no deviation, though no solution may go there.
        Automaton usual = Follow(supervisor, "no deviation", pastAlarms: true, budget, out _);
        Confining =
            Confining with { Requirements = [.. Confining.Requirements, usual], Damage = [.. Confining.Damage, Damage.Violates(usual.Name)] };
    }

    /// <summary>
    /// Its attack-free runs with no alarm: the paths of this automaton, over all events, that the plant can do.
    /// </summary>
    public Automaton Behaviour { get; }

    /// <summary>The size of the loop that has those runs.</summary>
    public AutomatonSize ClosedLoop { get; }

    /// <summary>The problem with nothing left of the supervisor in service.</summary>
    public Problem Unconfined { get; }

    /// <summary>The problem whose solutions are the resilient supervisors within <see cref="Behaviour"/>.</summary>
    public Problem Confining { get; }

    /// <summary>A result for <see cref="Confining"/>, with the size that its closed loop has in the user's problem.</summary>
    public SynthesisResult Measured(SynthesisResult result, Budget budget)
    {
        result = result with { InService = this };
        if (result.Supervisor is null)
            return result;
        // This loop is no larger than the one just certified, so a limit that cut the widening short need not cost the result.
        budget = result.Limit is null ? budget : new Budget();
        var plain = new ResolvedProblem(Unconfined);
        var loop = new NominalSearch(plain, GivenSupervisor.Of(plain, [result.Supervisor], budget), budget);
        loop.Run();
        return result with { ClosedLoop = loop.Size!.Value };
    }

    // The supervisor's states, with just the transitions that the attack-free loop takes.
    private Automaton Follow(GivenSupervisor supervisor, string name, bool pastAlarms, Budget budget, out AutomatonSize size)
    {
        PlantModel plant = PlantModel.Whole(new ResolvedProblem(problem.Problem with { Damage = [] }), budget);
        var nodes = new KeyTable(plant.Width, budget);
        var taken = new Memo(budget);
        FlatList<(long SourceAndEvent, int Target)> transitions = new(budget);
        int[] candidates = new int[problem.Events.Count];
        ulong[] next = new ulong[plant.Width];
        long edges = 0;
        int last = 0;
        nodes.Add(plant.InitialKey(), supervisor.Initial);
        for (int node = 0; node < nodes.Count; node++)
        {
            budget.Step();
            // States are counted from the alarm.
            int state = nodes.State(node), source = state - GivenSupervisor.Alarmed;
            last = Math.Max(last, source);
            SupervisorRow row = supervisor.Row(state);
            foreach (int e in plant.Candidates(nodes.Key(node), candidates))
            {
                if (!supervisor.React(state, row, e, out int target)
                    || (target == GivenSupervisor.Alarmed && !pastAlarms) || !plant.Step(nodes.Key(node), e, next))
                {
                    continue;
                }

                nodes.Add(next, target);
                edges++;
                if (!taken.TryGet(source, e, out _))
                    taken.Set(source, e, transitions.Add(((long)source << 32 | (uint)e, target - GivenSupervisor.Alarmed)));
            }
        }
        size = new(nodes.Count, edges);

        transitions.Span.Sort();
        int[] offsets = budget.Allocate<int>(last + 2L), labels = budget.Allocate<int>(transitions.Count),
            targets = budget.Allocate<int>(transitions.Count);
        for (int edge = 0; edge < transitions.Count; edge++)
        {
            offsets[(int)(transitions[edge].SourceAndEvent >> 32) + 1]++;
            (labels[edge], targets[edge]) = ((int)transitions[edge].SourceAndEvent, transitions[edge].Target);
        }
        for (int state = 0; state <= last; state++)
            offsets[state + 1] += offsets[state];
        Graph graph = new Graph(last + 1, offsets, labels, targets)
            .Renumber(supervisor.Initial - GivenSupervisor.Alarmed, state => state, budget);
        while (problem.Components.Any(automaton => automaton.Name == name))
            name += "'";
        return new Automaton(name, problem.Events.Names, Minimiser.Minimise(graph, budget));
    }
}
