using Redoubt.Automata;
using Redoubt.Certification;
using Redoubt.Games;
using Redoubt.Problems;

namespace Redoubt.Synthesis;

/// <summary>One synthesis from problem to certified answer. It keeps the best solution so far, for when a limit strikes.</summary>
internal sealed class SynthesisRun(ResolvedProblem problem, SynthesisOptions options, Budget budget)
{
    // The first solution is certified only if it turns out to be needed, which is after the limit.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(2);

    private sealed record Certified(Automaton Supervisor, AutomatonSize ClosedLoop);

    private Graph? first;
    private Certified? best;
    private long positions;

    public SynthesisResult Run()
    {
        int[] preferred = [.. options.Prefer.Select(name => problem.Events.Require(name, "the preferred events")).Distinct()];
        try
        {
            bool needsEstimates = problem.Events.HasAttacker || problem.Events.Observable.AsSpan().Contains(false);
            return (needsEstimates || options.Any ? ByEstimates(preferred) : Directly()) is { } permissiveness
                ? Result(SynthesisVerdict.Found, permissiveness)
                : Result(SynthesisVerdict.None);
        }
        catch (Exception exception) when (Budget.LimitOf(exception) is { } limit)
        {
            best ??= CertifyFirst();
            return Result(best is null ? SynthesisVerdict.Unknown : SynthesisVerdict.Found, limit: limit);
        }
    }

    private SynthesisResult Result(SynthesisVerdict verdict, Permissiveness permissiveness = Permissiveness.Unproved, Limit? limit = null) => new()
    {
        Verdict = verdict,
        Supervisor = best?.Supervisor,
        ClosedLoop = best?.ClosedLoop ?? default,
        Permissiveness = permissiveness,
        Limit = limit,
        Positions = positions,
    };

    // With no attacker and nothing hidden, the supervisor knows the state, and the optimum is the answer.
    private Permissiveness? Directly()
    {
        if (OptimumGraph() is not { } graph)
            return null;
        best = Certify(graph, budget);
        return Permissiveness.Supremal;
    }

    private Graph? OptimumGraph()
    {
        var product = new Product(problem, attacked: false);
        Optimum optimum = Optimum.Compute(problem, product, new Marking(problem, product.Layout, budget), int.MaxValue, budget)!;
        positions = optimum.Explored;
        return optimum.IsEmpty ? null : optimum.ToGraph();
    }

    private Permissiveness? ByEstimates(int[] preferred)
    {
        var synthesis = new EstimateSynthesis(problem, preferred, options.Any, budget);
        try
        {
            if (!synthesis.Decide())
                return null;
            synthesis.Secure(preferred);
            first = synthesis.GraphOf(synthesis.Least());
            if (options.Any)
            {
                best = Certify(first, budget);
                return Permissiveness.Unproved;
            }
            Strategy widest = synthesis.Widest(), improved = widest;
            best = Certify(synthesis.GraphOf(widest), budget);
            Permissiveness permissiveness = synthesis.Improve(ref improved);
            if (!ReferenceEquals(improved, widest))
                best = Certify(synthesis.GraphOf(improved), budget);
            return permissiveness;
        }
        finally
        {
            positions = synthesis.Positions;
        }
    }

    private Certified Certify(Graph graph, Budget within)
    {
        var supervisor = new Automaton("supervisor", problem.Events.Names, Minimiser.Minimise(graph, within));
        return new Certified(supervisor, Checker.Certify(problem, supervisor, within));
    }

    private Certified? CertifyFirst()
    {
        try
        {
            return first is null ? null : Certify(first, new Budget(new RunOptions { TimeLimit = Grace, MemoryLimit = options.MemoryLimit }));
        }
        catch (Exception exception) when (Budget.LimitOf(exception) is not null)
        {
            return null;
        }
    }
}
