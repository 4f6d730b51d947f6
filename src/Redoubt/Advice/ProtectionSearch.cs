using Redoubt.Automata;
using Redoubt.Certification;
using Redoubt.Problems;
using Redoubt.Synthesis;

namespace Redoubt.Advice;

/// <summary>
/// The implicit hitting-set loop. An attack survives any protection that misses the events it tampers with, so every set that
/// is enough hits every threat found. The cheapest set that hits them all is therefore optimal as soon as it is enough, and
/// until then it yields a new threat.
/// </summary>
internal sealed class ProtectionSearch
{
    private readonly ResolvedProblem problem;
    private readonly ProtectionOptions options;
    private readonly Budget budget;
    private readonly string[] compromised;
    private readonly decimal[] costs;
    private readonly bool[] impossible;
    private readonly List<Threat> threats = [];
    private readonly List<ProtectedSet> sets = [];
    private decimal leastCost;

    public ProtectionSearch(ResolvedProblem problem, ProtectionOptions options, Budget budget)
    {
        (this.problem, this.options, this.budget) = (problem, options, budget);
        EventTable events = problem.Events;
        if (options.Sets < 1)
            throw new ProblemException("The number of sets to list must be 1 or more.");
        compromised = [.. events.Names.Where((_, e) => events.Compromised[e])];
        (costs, impossible) = ([.. events.Names.Select(_ => 1m)], new bool[events.Count]);
        foreach (var (name, cost) in problem.Problem.Protection.Costs.OrderBy(entry => entry.Key, StringComparer.Ordinal))
        {
            costs[events.Require(name, "'costs'")] = cost is > 0 and <= Protection.MostCost
                ? cost
                : throw new ProblemException(
                    $"The cost of protecting '{name}' is out of range. Use a number above zero, up to 1e18.");
        }
        foreach (string name in problem.Problem.Protection.Impossible)
            impossible[events.Require(name, "'impossible'")] = true;
    }

    public ProtectionResult Run()
    {
        try
        {
            if (!options.Any && problem.Problem.HasSupervisor)
                return Search(AttackOn(problem.Problem));
            Problem unattacked = problem.Problem with { Attacker = Attacker.None };
            SynthesisResult optimum = Synthesiser.Solve(unattacked, new() { Any = options.Any }, budget);
            if (optimum.Supervisor is not Automaton supervisor)
                return Result() with { Verdict = ProtectionVerdict.None, Unsolvable = new Explainer(optimum, quick: true, budget).Run().Reason };
            // It enables nothing that it does not need and alarms at once, so no supervisor with its behaviour is safer.
            return Search(options.Any ? Defeat : AttackOn(problem.Problem with { Supervisor = [supervisor], Detector = Detector.Supervisor }));
        }
        catch (Exception exception) when (Budget.LimitOf(exception) is { } limit)
        {
            return Result() with { Limit = limit };
        }
    }

    private ProtectionResult Result() => new()
    {
        Verdict = sets.Count > 0 ? ProtectionVerdict.Found : ProtectionVerdict.Unknown,
        Sets = [.. sets],
        Threats = [.. threats],
        LeastCost = sets.Count > 0 ? sets[0].Cost : leastCost,
    };

    // The test gives a threat among the events left compromised, or null if the aim is met.
    private ProtectionResult Search(Func<string[], Threat?> test)
    {
        var hitting = new HittingSets(costs, budget);
        while (hitting.Cheapest() is { } candidate)
        {
            if (sets.Count == options.Sets)
                return Result();
            string[] names = [.. candidate.Select(e => problem.Events.Names[e])];
            leastCost = candidate.Sum(e => costs[e]);
            if (test([.. compromised.Except(names)]) is { } threat)
            {
                int[] tampered = [.. threat.Events.Select(name => problem.Events.Find(name)).Order()];
                threats.Add(threat with { Events = [.. tampered.Select(e => problem.Events.Names[e])] });
                hitting.Require([.. tampered.Where(e => !impossible[e])]);
            }
            else
            {
                sets.Add(new ProtectedSet([.. names], leastCost));
                hitting.Exclude(candidate);
            }
        }
        return Result() with { Verdict = sets.Count > 0 ? ProtectionVerdict.Found : ProtectionVerdict.None, ListsAll = true };
    }

    private Func<string[], Threat?> AttackOn(Problem supervised)
    {
        ResolvedProblem started = (ReferenceEquals(supervised, problem.Problem) ? problem : new(supervised)).SingleStart(budget);
        GivenSupervisor supervisor = GivenSupervisor.Of(started, budget);
        return held =>
            Checker.Attack(new(started.Problem with { Attacker = started.Problem.Attacker.Holding(held) }), supervisor, budget) is { } attack
                ? new Threat([.. attack.Tampered], attack)
                : null;
    }

    private Threat? Defeat(string[] held)
    {
        var search = new DefeatingSet(problem.Problem with { Attacker = problem.Problem.Attacker.Holding(held) }, [], budget);
        return search.Find() ? new Threat([.. search.Events], null) : null;
    }
}
