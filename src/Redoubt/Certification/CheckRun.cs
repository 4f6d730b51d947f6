using Redoubt.Problems;

namespace Redoubt.Certification;

/// <summary>Picks the engine that judges a given supervisor.</summary>
internal static class CheckRun
{
    public static CheckResult Run(ResolvedProblem problem, Budget budget, int pairs) => Checker.Check(problem, budget, pairs);
}
