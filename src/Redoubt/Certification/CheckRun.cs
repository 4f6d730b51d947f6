using Redoubt.Automata;
using Redoubt.Certification.Symbolic;
using Redoubt.Problems;

namespace Redoubt.Certification;

/// <summary>Picks the engine that judges a given supervisor. The choice rests on sizes and steps, never on the clock.</summary>
internal static class CheckRun
{
    // A loop that cannot have more states than this is simply listed.
    public const double FewStates = 1 << 17;

    // The explicit search takes up to four steps for a state.
    private const long ListingSteps = 6_000_000, StepsPerSupervisorState = 32;

    public static CheckResult Run(ResolvedProblem problem, Budget budget, int pairs)
    {
        if (budget.Engine == Engine.Explicit || !problem.Problem.HasSupervisor || pairs < 1)
            return Checker.Check(problem, budget, pairs);
        if (Obstacle(problem, pairs) is { } obstacle)
        {
            return budget.Engine == Engine.Automatic
                ? Checker.Check(problem, budget, pairs)
                : throw new ProblemException($"The symbolic engine {obstacle}, or use the explicit engine.");
        }
        if (budget.Engine == Engine.Symbolic)
            return SymbolicChecker.Check(problem, budget);

        var (states, starts) = Bounds(problem);
        if (starts > Starts.Most || (states > FewStates && problem.Problem.SupervisorHasData))
            return SymbolicChecker.Check(problem, budget);
        if (states <= FewStates)
            return Checker.Check(problem, budget, pairs);
        try
        {
            // Plain automata often reach few of the states that they could, and a listed supervisor suits diagrams badly.
            long listed = 0;
            foreach (Automaton automaton in problem.Problem.Supervisor)
                listed += automaton.StateCount;
            return Checker.Check(problem, budget.Allowing(ListingSteps + StepsPerSupervisorState * listed), pairs);
        }
        catch (AllowanceSpentException)
        {
            return SymbolicChecker.Check(problem, budget);
        }
    }

    /// <summary>An attack on the problem's supervisor, replayed; null if it is resilient.</summary>
    /// <exception cref="LimitReachedException">A limit was reached first.</exception>
    public static RiskyPair? Attack(ResolvedProblem problem, Budget budget) => FindAttack(problem, budget).Pair;

    /// <summary>The same, with the engine that decided it.</summary>
    /// <exception cref="LimitReachedException">A limit was reached first.</exception>
    public static FoundAttack FindAttack(ResolvedProblem problem, Budget budget)
    {
        CheckResult result = Run(problem, budget, 1);
        return result.Verdict == CheckVerdict.Unknown
            ? throw new LimitReachedException(result.Limit!.Value)
            : new(result.RiskyPair, result.Engine, result.RunsAreShortest);
    }

    // What keeps the symbolic engine from a problem, and what would help; or null.
    public static string? Obstacle(ResolvedProblem problem, int pairs)
    {
        if (problem.Events.HasAttacker)
            return "checks a supervisor only where there is no attacker. Leave no event compromised and no actuator";
        if (Starts.UsedBySupervisor(problem))
            return "cannot check a supervisor that has start events. Save it as rules";
        if (pairs > 1)
            return "finds one risky pair, not several. Ask for one";
        foreach (Automaton automaton in problem.Problem.SupervisorHasData ? [] : problem.Problem.Supervisor)
        {
            if (GivenSupervisor.MovesUnobserved(problem.Events, automaton))
                return $"cannot check '{automaton.Name}', which moves on an unobservable event. Make that event observable";
        }
        return null;
    }

    // The most states that the loop can have, and the most initial states that the plant can.
    public static (double States, double Starts) Bounds(ResolvedProblem resolved)
    {
        Problem problem = resolved.Problem;
        Rules rules = problem.WholeSupervisor;
        double states = 1, starts = 1;
        foreach (Automaton automaton in resolved.Components)
            (states, starts) = (states * automaton.StateCount, starts * (automaton.HasData ? automaton.InitialStates.Count : 1));
        foreach (Variable variable in problem.Variables)
            (states, starts) = (states * variable.Size, starts * (variable.Start is null ? variable.Size : 1));
        foreach (Automaton automaton in rules.Automata)
            states *= automaton.StateCount;
        foreach (Variable variable in rules.Variables)
            states *= variable.Size;
        return (states, starts);
    }
}
