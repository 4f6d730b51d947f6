using Redoubt.Certification;
using Redoubt.Problems;
using Redoubt.Synthesis;

namespace Redoubt.Advice;

/// <summary>Doubles the bound and then bisects, which is sound since a larger bound only adds attacks.</summary>
internal sealed class MarginSearch(ResolvedProblem problem, Budget budget)
{
    /// <summary>
    /// A supervisor made for a bound can wait for one report more than that, so every bound may have a solution while an attacker
    /// with none defeats them all. Doubling would never end there. One given supervisor is finite, and needs no such stop.
    /// </summary>
    public const int MostSynthesised = 256;

    private readonly AttackProbe? probe = problem.Problem.HasSupervisor ? new(problem, budget) : null;
    private MarginResult result = new() { Engine = budget.Engine == Engine.Symbolic ? Engine.Symbolic : Engine.Explicit };

    public MarginResult Run()
    {
        if (problem.Problem.Attacker.Model == AttackerModel.InsertDelete)
            throw new ProblemException("An insert-delete attacker has no bound, so there is no margin. Use the model 'rewrite'.");
        try
        {
            MarginVerdict verdict = Search();
            return result with { Verdict = verdict };
        }
        catch (Exception exception) when (Budget.LimitOf(exception) is { } limit)
        {
            return result with { Limit = limit };
        }
    }

    private MarginVerdict Search()
    {
        if (!Withstands(0))
            return MarginVerdict.None;
        if (Withstands(Attacker.Unbounded))
            return MarginVerdict.Any;
        int low = 0, high = 1;
        for (; Withstands(high); (low, high) = (high, (int)Math.Min(2L * high, Attacker.Unbounded)))
        {
            if (probe is null && high >= MostSynthesised)
                return MarginVerdict.Unknown;
        }
        while (high - low > 1)
        {
            int middle = low + (high - low) / 2;
            (low, high) = Withstands(middle) ? (middle, high) : (low, middle);
        }
        return MarginVerdict.Found;
    }

    // Each bound tried lies between the largest withstood and the smallest not, so the last of either kind is the one to report.
    private bool Withstands(int bound)
    {
        Problem given = problem.Problem;
        FoundAttack? found = probe?.Attack(attacker => attacker with { Bound = bound });
        RiskyPair? attack = found?.Pair;
        SynthesisResult? solved = probe is null
            ? AttackFreeOptimum.SolveAttacked(given with { Attacker = given.Attacker with { Bound = bound } }, budget,
                hindrance => result = result with { Hindrance = hindrance })
            : null;
        bool withstands = solved is null ? attack is null : solved.Verdict == SynthesisVerdict.Found;
        result = withstands ? result with { Bound = bound, Solution = solved } : result with { Attack = attack };
        if ((solved?.Engine ?? found!.Engine) == Engine.Symbolic)
            result = result with { Engine = Engine.Symbolic };
        return withstands;
    }
}
