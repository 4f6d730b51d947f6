using Redoubt.Problems;

namespace Redoubt.Synthesis;

/// <summary>Finds resilient nonblocking supervisors.</summary>
public static class Synthesiser
{
    /// <summary>
    /// Finds a supervisor that no attacker can steer into damage and that, with no attack, is nonblocking, obeys the
    /// requirements and never raises the alarm; or proves that there is none. The problem's own supervisor is ignored.
    /// </summary>
    /// <param name="problem">The problem.</param>
    /// <param name="options">Which supervisor to look for, and limits. By default one that allows as much as possible.</param>
    /// <param name="cancellation">Ends the search as a limit does: with the supervisor found so far, or with "unknown".</param>
    /// <exception cref="ProblemException">The problem is not valid.</exception>
    public static SynthesisResult Synthesise(Problem problem, SynthesisOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new SynthesisOptions();
        var resolved = new ResolvedProblem(problem);
        if (resolved.DeviationIsDamage)
        {
            throw new ProblemException(
                "The damage 'deviation' is measured against a given supervisor, and synthesis has none. Take it out, and name the damage by states, requirements or a language.");
        }
        return new SynthesisRun(resolved, options, new Budget(options, cancellation)).Run();
    }
}
