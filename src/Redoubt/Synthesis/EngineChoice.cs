using Redoubt.Problems;

namespace Redoubt.Synthesis;

/// <summary>Picks the engine for a synthesis. The choice depends on the problem alone, never on the clock.</summary>
internal static class EngineChoice
{
    // Up to this many states, listing them takes less time than ordering and encoding would.
    private const double FewStates = 100_000;

    // A diagram cannot compress one large automaton, so a product that is little more than that is better listed.
    private const int LargeAutomaton = 1_000;
    private const double ListableStates = 1e9;

    private const long StepsForAny = 2_000_000;

    public static SynthesisResult Run(ResolvedProblem problem, SynthesisOptions options, Budget budget)
    {
        string? obstacle = SymbolicRun.Obstacle(problem, options);
        if (options.Engine == Engine.Symbolic && obstacle is not null)
            throw new ProblemException($"The symbolic engine cannot handle {obstacle}. Leave the choice of engine open, or choose the explicit one.");
        if (options.Engine == Engine.Explicit || obstacle is not null)
            return Explicit(problem, options, budget);
        if (options.Engine == Engine.Symbolic || options.AsRules)
            return new SymbolicRun(problem, options, budget).Run();
        if (IsBetterListed(problem) || (options.Any && !problem.HasData))
            return Explicit(problem, options, budget);
        if (options.Any && HasOneStart(problem) && FirstSolution(problem, options, budget) is { } first)
            return first;
        SynthesisResult result = new SymbolicRun(problem, options, budget).Run();
        return result.Limit == Limit.Memory && HasOneStart(problem) && Explicit(problem, options, budget) is { Limit: null } listed ? listed : result;
    }

    // Rules from the explicit engine are its one automaton, which needs no copy of the model.
    private static SynthesisResult Explicit(ResolvedProblem problem, SynthesisOptions options, Budget budget)
    {
        SynthesisResult result = new SynthesisRun(problem, options, budget).Run();
        return options.AsRules && result.Supervisor is { } listed
            ? result with { Rules = new Rules { FollowsModel = false, Automata = [listed] }, Supervisor = null }
            : result;
    }

    private static SynthesisResult? FirstSolution(ResolvedProblem problem, SynthesisOptions options, Budget budget)
    {
        try
        {
            return Explicit(problem, options, budget.Allowing(StepsForAny));
        }
        catch (AllowanceSpentException)
        {
            return null;
        }
    }

    private static bool HasOneStart(ResolvedProblem problem) => !problem.HasData || problem.Model.Slots.All(slot => slot.Starts.Length == 1);

    private static bool IsBetterListed(ResolvedProblem problem)
    {
        double bound = 1;
        int largest = 0;
        foreach (Automata.Automaton automaton in problem.Components)
            (bound, largest) = (bound * automaton.StateCount, Math.Max(largest, automaton.StateCount));
        foreach (Variable variable in problem.Problem.Variables)
            bound *= variable.Size;
        return HasOneStart(problem) && bound <= (largest >= LargeAutomaton ? Math.Max(ListableStates, (double)largest * largest) : FewStates);
    }
}
