using Redoubt.Automata;
using Redoubt.Certification.Symbolic;
using Redoubt.Engines.Symbolic;
using Redoubt.Problems;

namespace Redoubt.Synthesis;

/// <summary>One synthesis by the symbolic engine, from problem to certified answer.</summary>
internal sealed class SymbolicRun(ResolvedProblem problem, SynthesisOptions options, Budget budget)
{
    private bool isListing;

    private SynthesisResult Blank => new() { Engine = Engine.Symbolic, Solved = problem.Problem };

    /// <summary>What keeps the symbolic engine from a problem, as words that follow "cannot handle"; null if nothing does.</summary>
    public static string? Obstacle(ResolvedProblem problem, SynthesisOptions options) =>
        Array.IndexOf(problem.Events.Observable, false) is >= 0 and int hidden ? $"unobservable events, such as '{problem.Events.Names[hidden]}'"
        : problem.Events.HasAttacker ? "an attacker"
        : !options.Keep.IsEmpty ? "runs to keep"
        : null;

    public SynthesisResult Run()
    {
        foreach (string name in options.Prefer)
            problem.Events.Require(name, "the preferred events");
        try
        {
            return DeepStack.Run(Solve);
        }
        catch (Exception exception) when (Budget.LimitOf(exception) is { } limit)
        {
            // Rules take far less room than a list.
            return limit == Limit.Memory && isListing ? new SymbolicRun(problem, options with { AsRules = true }, budget).Run() : Blank with { Limit = limit };
        }
    }

    private SynthesisResult Solve()
    {
        Graph? graph = null;
        Rules? rules = null;
        SynthesisResult result = Blank;
        using (var solver = new SymbolicSolver(problem, budget))
        {
            Solution solution = solver.Solve();
            result = result with { Positions = solution.Work };
            if (!solution.Exists)
                return result with { Verdict = SynthesisVerdict.None };
            budget.Begin("Writing the supervisor");
            isListing = !options.AsRules && solution.States <= options.MostListed(problem.Problem) && solution.HasOneStart;
            if (isListing)
                graph = solution.List();
            else
                rules = solution.Rules();
        }
        result = result with { Verdict = SynthesisVerdict.Found, Permissiveness = Permissiveness.Supremal };
        if (graph is null)
        {
            var (plantStates, loop, ruledOut) = SymbolicChecker.Certify(problem, rules!, budget);
            return result with { Rules = rules, PlantStates = plantStates, ExactClosedLoop = loop, ClosedLoop = loop.Capped, StartsRuledOut = ruledOut };
        }
        return new SynthesisRun(problem, options, budget).Adopt(graph) with { Engine = Engine.Symbolic, Positions = result.Positions };
    }
}
