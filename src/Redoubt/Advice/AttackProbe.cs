using Redoubt.Certification;
using Redoubt.Problems;

namespace Redoubt.Advice;

/// <summary>Tries one supervisor against many attackers. Where its states are listed, they are listed once for all of them.</summary>
internal sealed class AttackProbe(ResolvedProblem supervised, Budget budget)
{
    private readonly bool lists = !supervised.Events.HasChoice && LoopSize.IsListed(supervised, budget);
    private ResolvedProblem? started;
    private GivenSupervisor? supervisor;

    /// <summary>Looks for an attack by the problem's attacker, once that is changed.</summary>
    /// <exception cref="LimitReachedException">A limit was reached first.</exception>
    public FoundAttack Attack(Func<Attacker, Attacker> change)
    {
        if (!lists)
            return CheckRun.FindAttack(new(supervised.Problem with { Attacker = change(supervised.Problem.Attacker) }), budget);
        started ??= supervised.SingleStart(budget);
        supervisor ??= GivenSupervisor.Of(started, budget);
        var changed = new ResolvedProblem(started.Problem with { Attacker = change(started.Problem.Attacker) });
        return new(Checker.Attack(changed, supervisor, budget), Engine.Explicit, IsShortest: true);
    }
}
