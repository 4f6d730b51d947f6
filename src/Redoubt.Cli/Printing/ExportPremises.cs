using Redoubt.Certification;
using Redoubt.Problems;

namespace Redoubt.Cli.Printing;

/// <summary>What heads exported code: the verdict, and what it rests on.</summary>
internal static class ExportPremises
{
    /// <summary>The verdict, then a sentence for each premise. With no <paramref name="check"/>, none was run.</summary>
    public static IEnumerable<string> Of(Problem problem, CheckResult? check, bool readsStart)
    {
        var events = new EventTable(problem);
        string Names(bool[] flags) => string.Join(", ", events.Names.Where((_, e) => flags[e]));

        bool lies = events.Compromised.Contains(true), attacked = lies || !problem.Attacker.Actuators.IsEmpty;
        yield return check switch
        {
            null => "Its resilience is not checked against any attacker, since no damage was given.",
            { Verdict: CheckVerdict.Attackable } => "WARNING: this supervisor is attackable. See 'redoubt check'.",
            { Flaws.IsEmpty: false } =>
                "WARNING: this supervisor is resilient, but has flaws with no attack. See 'redoubt check'.",
            _ when !attacked =>
                "The checker confirms that it is resilient only while nobody attacks: no sensor was taken to lie.",
            _ => "The checker confirms that it is resilient against this attacker.",
        };
        if (check is not null)
        {
            yield return Phrases.Attacker(problem);
            // The sentence above cuts long lists short, and names sensors, which the code does not know.
            if (lies)
                yield return $"Reports within its reach: {Names(events.Compromised)}.";
            if (!problem.Attacker.Actuators.IsEmpty)
                yield return $"Commands that it can switch on: {Names(events.Actuator)}.";
            if (events.HasChoice)
                yield return $"It holds any {problem.Attacker.AtMost} of {events.Entries.Count} sensors or events, and no more.";
            if (lies && problem.Attacker.Model == AttackerModel.Rewrite && check.Verdict == CheckVerdict.Resilient)
                yield return "This does not cover reports inserted while nothing happens: see --model insert-delete.";
        }
        bool forces = problem.Rules?.Forcing is not null || problem.WholeSupervisor.Automata.Any(part => part.HasForcing);
        if (forces && !events.CanForce)
            yield return "WARNING: the supervisor has forcing states, but no event is forcible, so nothing is forced in them.";
        if (((forces && events.CanForce) || problem.Alarm == Alarm.Trip) && events.Preemptible.Contains(true))
            yield return $"A command that must be issued is taken to act before any of: {Names(events.Preemptible)}.";
        if (readsStart)
            yield return "The plant has several initial states, so the first report must be the start event that says which.";
    }
}
