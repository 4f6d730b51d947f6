using Redoubt.Problems;

namespace Redoubt.Cli.Printing;

/// <summary>Sentences that several commands share.</summary>
internal static class Phrases
{
    public const string RewriteOnly = "The higher grades, weak and strong, are defined for the model rewrite only.";

    /// <summary>What an attacker of a grade does, as a predicate.</summary>
    public static string Meaning(AttackGrade grade) => grade switch
    {
        AttackGrade.Strong => "raises no alarm before damage, and keeps damage reachable from every run",
        AttackGrade.Weak => "does damage on some run, and raises no alarm before damage on any",
        AttackGrade.Risky => "does damage on some run",
        _ => "does no damage",
    };

    /// <summary>The attacker that an answer assumes, in one line.</summary>
    public static string Attacker(Problem problem)
    {
        Attacker attacker = problem.Attacker;
        List<string> powers = [];
        if (new EventTable(problem).Compromised.Contains(true))
        {
            string[] listed = [.. attacker.Rewrites.Select(rewrite => rewrite.Event).Distinct()];
            string[]? bounded = attacker.Compromised?.Except(listed).ToArray();
            if (listed.Length > 0)
                powers.Add($"rewrites {Text.List(listed)} as listed");
            if (bounded is not [])
            {
                powers.Add(Forgery(
                    attacker, bounded is null
                        ? $"any {(listed.Length > 0 ? "other " : "")}observable event"
                        : Text.List(bounded)));
            }
        }
        if (!attacker.Actuators.IsEmpty)
            powers.Add($"switches on {Text.List(attacker.Actuators)}");
        if (powers.Count == 0)
            return "Attacker: none.";
        string alarm = problem.Alarm == Alarm.Halt ? "halts the plant" : "disables controllable events";
        return $"Attacker: {string.Join("; ", powers)}. An alarm {alarm}.";
    }

    /// <summary>What cut a computation short, as a clause.</summary>
    public static string Reached(Limit? limit) => limit switch
    {
        Limit.Time => "the time limit was reached",
        Limit.Memory => "the memory limit was reached",
        _ => "the run was interrupted",
    };

    /// <summary>How to get further next time, as a clause.</summary>
    public static string Remedy(Limit? limit) => limit switch
    {
        Limit.Time => "raise --time-limit",
        Limit.Memory => "raise --memory-limit",
        _ => "let it run longer",
    };

    public static string Forgery(Attacker attacker, string events) => attacker switch
    {
        { Model: AttackerModel.InsertDelete } => $"inserts and deletes reports of {events} at any time",
        { Bound: 0 } => $"deletes reports of {events}",
        { Bound: Problems.Attacker.Unbounded } => $"rewrites {events} into any number of reports",
        _ => $"rewrites {events} into at most {Text.Count(attacker.Bound, "report")}",
    };
}
