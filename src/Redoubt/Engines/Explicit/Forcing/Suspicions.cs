using Redoubt.Problems;

namespace Redoubt.Engines.Explicit.Forcing;

/// <summary>
/// The attack estimate B where what can happen depends on the supervisor's stance, and an alarm can help the attacker. So damage
/// is not widened beforehand: each true state in which an alarm can be raised is tested.
/// </summary>
internal sealed class Suspicions
{
    private const int AtRest = 0;

    private readonly EventTable events;
    private readonly Attacker attacker;
    private readonly Alarm alarm;
    private readonly Budget budget;
    private readonly ProductSpace plant;
    private readonly Aftermath aftermath;
    private readonly List<Power> powers = [];
    private readonly List<Member> members = [];
    private readonly Dictionary<Member, int> numbers = [];
    private readonly SequenceStore estimates;

    /// <summary>What the attacker can do under one choice.</summary>
    private sealed record Power(bool[] Holds, int[] Forgeable, RewriteTrie Trie, Dictionary<int, int> Roots);

    /// <param name="State">The true state.</param>
    /// <param name="Choice">What the attacker holds.</param>
    /// <param name="Burst">The reports left to forge or, if negative, the complement of a node of listed strings.</param>
    private readonly record struct Member(int State, int Choice, int Burst);

    public Suspicions(ResolvedProblem problem, Budget budget)
    {
        (events, attacker, alarm, this.budget) = (problem.Events, problem.Problem.Attacker, problem.Problem.Alarm, budget);
        plant = new ProductSpace(Product.Of(problem, View.Attacked), null, null, budget);
        (aftermath, estimates) = (new Aftermath(plant, events, budget), new SequenceStore(budget));
        foreach (Choice choice in events.Choices)
        {
            budget.Check();
            EventTable held = problem.Under(choice).Events;
            var trie = new RewriteTrie(held);
            int[] forgeable = [.. Enumerable.Range(0, events.Count).Where(e => held.Compromised[e])];
            powers.Add(new(held.Compromised, forgeable, trie, trie.Roots.ToDictionary(root => root.Event, root => root.Target)));
        }
    }

    /// <summary>The estimate before any event. The start must be no damage.</summary>
    public int Initial => Intern([.. powers.Select((_, choice) => Number(new(plant.Initial, choice, AtRest)))]);

    /// <summary>
    /// Whether, with no alarm to raise, the supervisor stops by itself on a report that makes no sense. Unless it can force, that
    /// is never worse than ignoring it.
    /// </summary>
    public static bool StopsByItself(ResolvedProblem problem) => problem.Problem.Alarm == Alarm.None && !problem.Events.CanForce;

    /// <summary>The edges of every true state that can come about before the next report, under any stance.</summary>
    public IEnumerable<Edge[]> Widest(int estimate)
    {
        List<int> states = [.. estimates[estimate].ToArray().Select(member => members[member].State).Distinct()];
        HashSet<int> seen = [.. states];
        for (int i = 0; i < states.Count; i++)
        {
            budget.Step();
            Edge[] edges = plant.EdgesOf(states[i]).ToArray();
            states.AddRange(edges.Where(edge => edge.Target != StateSpace.Bad)
                .Where(edge => events.Compromised[edge.Event] || !events.Observable[edge.Event])
                .Select(edge => edge.Target).Where(seen.Add));
            yield return edges;
        }
    }

    /// <summary>The estimate after each report; null if damage can come first, or follow an alarm.</summary>
    /// <param name="estimate">The estimate.</param>
    /// <param name="stance">The supervisor's stance.</param>
    /// <param name="heard">The reports that it has a transition for. Optional commands that can do damage are taken out.</param>
    public Dictionary<int, int>? After(int estimate, Stance stance, HashSet<int> heard)
    {
        List<int> closure = [.. estimates[estimate]];
        HashSet<int> seen = [.. closure];
        Dictionary<int, List<int>> successors = [];
        bool isSafe = true;

        // The plant is in this state, and the attacker may stop here or go on with the burst.
        void Reach(int report, Member member)
        {
            List<int>? into = null;
            if (report >= 0 && heard.Contains(report))
            {
                into = successors.TryGetValue(report, out List<int>? list) ? list : successors[report] = [];
            }
            else if (report >= 0 && (alarm != Alarm.None || (!events.CanForce && stance.IsHeard(report))))
            {
                isSafe &= alarm == Alarm.Halt || !aftermath.IsDoomed(member.State);
                return;
            }
            RewriteTrie trie = powers[member.Choice].Trie;
            foreach (int burst in (ReadOnlySpan<int>)[member.Burst, AtRest])
            {
                bool applies = member.Burst >= 0 || (burst < 0 ? trie.Continues(~burst) : trie.Ends(~member.Burst));
                if (applies && Number(member with { Burst = burst }) is int number && (into is not null || seen.Add(number)))
                    (into ?? closure).Add(number);
            }
        }

        for (int i = 0; i < closure.Count && isSafe; i++)
        {
            budget.Step();
            Member member = members[closure[i]];
            Power power = powers[member.Choice];
            bool isEndless = member.Burst is AtRest or Attacker.Unbounded;
            foreach (int report in member.Burst != AtRest || attacker.Model == AttackerModel.InsertDelete ? power.Forgeable : [])
            {
                if (member.Burst >= 0)
                    Reach(report, isEndless ? member : member with { Burst = member.Burst - 1 });
                else if (power.Trie.Child(~member.Burst, report) is >= 0 and int child)
                    Reach(report, member with { Burst = ~child });
            }
            ReadOnlySpan<Edge> edges = member.Burst == AtRest ? plant.EdgesOf(member.State) : [];
            bool preempted = stance.Preempts(edges);
            foreach (var (e, target) in edges)
            {
                if (stance.IsOptional(e) ? !heard.Contains(e) : !stance.Lets(e, preempted) && !events.Actuator[e])
                    continue;
                if (target == StateSpace.Bad)
                {
                    isSafe &= stance.IsOptional(e) && heard.Remove(e);
                    continue;
                }
                Reach(events.Observable[e] ? e : -1, member with { State = target });
                if (power.Holds[e])
                    Reach(-1, member with { State = target, Burst = Begun(power, e) });
            }
        }
        return isSafe ? heard.ToDictionary(report => report, report => Intern(successors.GetValueOrDefault(report) ?? [])) : null;
    }

    private int Begun(Power power, int e) =>
        attacker.Model == AttackerModel.InsertDelete ? AtRest : power.Roots.TryGetValue(e, out int root) ? ~root : attacker.Bound;

    private int Number(Member member)
    {
        if (numbers.TryAdd(member, members.Count))
            members.Add(member);
        return numbers[member];
    }

    private int Intern(List<int> set) => estimates.Intern([.. set.Distinct().Order()]);
}
