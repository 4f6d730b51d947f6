using Redoubt.Certification;
using Redoubt.Problems;

namespace Redoubt.Advice;

/// <summary>Tries one supervisor against many attackers. Where its states are listed, they are listed once for all of them.</summary>
internal sealed class AttackProbe(ResolvedProblem supervised, Budget budget)
{
    private readonly bool lists = !supervised.Events.HasChoice && LoopSize.IsListed(supervised, budget);
    private ResolvedProblem? started;
    private GivenSupervisor? supervisor;

    /// <summary>Symbolic if any answer so far has needed that engine.</summary>
    public Engine Engine { get; private set; } = budget.Engine == Engine.Symbolic ? Engine.Symbolic : Engine.Explicit;

    /// <summary>An attack by the problem's attacker once it is changed; null if there is none.</summary>
    /// <exception cref="LimitReachedException">A limit was reached first.</exception>
    public RiskyPair? Attack(Func<Attacker, Attacker> change)
    {
        if (lists)
        {
            started ??= supervised.SingleStart(budget);
            supervisor ??= GivenSupervisor.Of(started, budget);
            return Checker.Attack(new(started.Problem with { Attacker = change(started.Problem.Attacker) }), supervisor, budget);
        }
        FoundAttack found = CheckRun.FindAttack(new(supervised.Problem with { Attacker = change(supervised.Problem.Attacker) }), budget);
        Engine = found.Engine == Engine.Symbolic ? found.Engine : Engine;
        return found.Pair;
    }
}
