using Redoubt.Automata;
using Redoubt.Problems;

namespace Redoubt.Certification;

/// <summary>Judges a supervisor by plain reachability. It shares no search code with synthesis, whose results it certifies.</summary>
public static class Checker
{
    /// <summary>Decides whether the problem's supervisor is resilient, and what goes wrong under it with no attack.</summary>
    /// <param name="problem">A problem with a <see cref="Problem.Supervisor"/>.</param>
    /// <param name="options">Limits and progress reports.</param>
    /// <param name="cancellation">Ends the check like a limit, with no exception.</param>
    /// <exception cref="ProblemException">
    /// The problem is not valid, or its supervisor is missing, names an event that the plant lacks, or is not observable.
    /// </exception>
    public static CheckResult Check(Problem problem, RunOptions? options = null, CancellationToken cancellation = default) =>
        Check(new ResolvedProblem(problem), new Budget(options, cancellation));

    internal static CheckResult Check(ResolvedProblem problem, Budget budget)
    {
        var result = new CheckResult();
        AttackedLoop? loop = null;
        NominalSearch? nominal = null;
        try
        {
            GivenSupervisor supervisor = GivenSupervisor.Of(problem, problem.Problem.Supervisor, budget);
            bool attacked = problem.Events.HasAttacker;
            loop = new AttackedLoop(problem, attacked ? supervisor.WithDetector(budget) : supervisor, supervisor, budget);
            result = result with
            {
                InitialPlantState = loop.Plant.StateName(loop.InitialKey()),
                InitialSupervisorState = supervisor.StateName(supervisor.Initial),
                InitialEnabled = supervisor.Enabled(supervisor.Initial),
            };
            if (attacked)
                result = WithVerdict(result, loop, AttackSearch.Shortest(loop, budget));
            nominal = new NominalSearch(problem, supervisor, budget);
            nominal.Run();
        }
        catch (Exception exception) when (Budget.LimitOf(exception) is { } limit)
        {
            result = result with { Limit = limit };
        }
        return loop is null || nominal is null ? result : WithNominal(result, loop, nominal);
    }

    /// <summary>Proves that a synthesised supervisor solves the problem by its own alarms, and measures the closed loop.</summary>
    /// <exception cref="CertificationException">It does not.</exception>
    /// <exception cref="LimitReachedException">A limit was reached first.</exception>
    internal static AutomatonSize Certify(ResolvedProblem problem, Automaton supervisor, Budget budget)
    {
        if (GivenSupervisor.MovesUnobserved(problem.Events, supervisor))
            throw Rejected("it moves on an unobservable event");
        GivenSupervisor given = GivenSupervisor.Of(problem, [supervisor], budget);
        // A single automaton is only ever read, so both searches can use it at once.
        using var nominal = new SideTask<NominalSearch>(problem.Events.HasAttacker ? supervisor.TransitionCount : 0, budget, own =>
        {
            var search = new NominalSearch(problem, given, own);
            search.Run();
            return search;
        });
        AttackedLoop? loop = problem.Events.HasAttacker ? new(problem, given, given, budget) : null;
        AttackMove[]? attack = loop is null ? null : AttackSearch.Shortest(loop, budget);
        NominalSearch unattacked = nominal.Result();
        if (unattacked is not { Flaws: [], Size: { } size })
            throw Rejected(string.Join("; ", unattacked.Flaws.Select(Describe)));
        if (attack is null)
            return size;
        var (steps, damage) = loop!.Replay(attack);
        string run = string.Join(' ', steps.Select(step => $"{step.Event}[{string.Join(' ', step.Reported)}]"));
        throw Rejected($"it is attackable, since {damage} after '{run}' (reports in brackets)");
    }

    private static CheckResult WithVerdict(CheckResult result, AttackedLoop loop, IEnumerable<AttackMove>? attack)
    {
        if (attack is null)
            return result with { Verdict = CheckVerdict.Resilient };
        var (steps, damage) = loop.Replay(attack);
        return result with { Verdict = CheckVerdict.Attackable, RiskyPair = steps, Damage = damage };
    }

    private static CheckResult WithNominal(CheckResult result, AttackedLoop loop, NominalSearch nominal)
    {
        result = result with
        {
            Flaws = [.. nominal.Flaws.OrderBy(flaw => flaw.Kind)],
            Nonblocking = nominal.Nonblocking,
            ClosedLoop = nominal.Size,
        };
        EventTable events = loop.Problem.Events;
        if (events.HasAttacker || nominal is { DamageRun: null, Size: null })
            return result;
        try
        {
            // With no attacker the attack-free search gives the verdict, once it has met damage or seen every state.
            return WithVerdict(result, loop, nominal.DamageRun?.Select(e => AttackMove.Honest(events, e)));
        }
        catch (Exception exception) when (Budget.LimitOf(exception) is { } limit)
        {
            return result with { Limit = limit };
        }
    }

    private static string Describe(Flaw flaw) => flaw.Kind switch
    {
        FlawKind.Blocks => "it blocks",
        FlawKind.BreaksRequirement => $"it breaks requirement '{flaw.Detail}'",
        FlawKind.FalseAlarm => "it raises a false alarm",
        _ => $"it does damage with no attack ({flaw.Detail})",
    } + (flaw.Run.IsEmpty ? " at the start" : $" after '{string.Join(' ', flaw.Run)}'");

    private static CertificationException Rejected(string reason) => new($"The supervisor failed certification: {reason}.");
}
