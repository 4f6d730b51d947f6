using Redoubt.Problems;
using Redoubt.Synthesis;

namespace Redoubt.Advice;

/// <summary>Says why an answer is bad news, and what would change it.</summary>
public static class Advisor
{
    /// <summary>
    /// Finds the cheapest events to take out of the attacker's hands, by <see cref="Problem.Protection"/>. The aim is that the
    /// problem's supervisor is resilient unchanged; without one, that the attack-free optimum is; or with
    /// <see cref="ProtectionOptions.Any"/>, that some solution exists.
    /// </summary>
    /// <param name="problem">The problem.</param>
    /// <param name="options">The aim, how many sets to list, and limits.</param>
    /// <param name="cancellation">Ends the search as a limit does.</param>
    /// <exception cref="ProblemException">The problem or its supervisor is not valid.</exception>
    public static ProtectionResult Protect(Problem problem, ProtectionOptions? options = null, CancellationToken cancellation = default) =>
        new ProtectionSearch(new ResolvedProblem(problem), options ?? new(), new Budget(options, cancellation)).Run();

    /// <summary>
    /// Finds the largest <see cref="Attacker.Bound"/> that the problem's supervisor withstands or, without one, for which a
    /// solution exists. The problem's own bound is ignored; listed rewrites hold at every bound.
    /// </summary>
    /// <param name="problem">A problem with a rewrite attacker.</param>
    /// <param name="options">Limits.</param>
    /// <param name="cancellation">Ends the search as a limit does.</param>
    /// <exception cref="ProblemException">The problem or its supervisor is not valid, or its attacker has no bound.</exception>
    public static MarginResult Margin(Problem problem, RunOptions? options = null, CancellationToken cancellation = default) =>
        new MarginSearch(new ResolvedProblem(problem), new Budget(options, cancellation)).Run();

    /// <summary>Works out what a supervisor that was found has lost to resilience, or why there is none.</summary>
    /// <param name="result">A result of <see cref="Synthesiser.Synthesise"/> or <see cref="Synthesiser.Harden"/>.</param>
    /// <param name="options">How much work to spend, and limits.</param>
    /// <param name="cancellation">Ends the work as a limit does, with what is known by then.</param>
    public static Explanation Explain(SynthesisResult result, ExplanationOptions? options = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(result);
        return new Explainer(result, options?.Quick ?? false, new Budget(options, cancellation)).Run();
    }
}
