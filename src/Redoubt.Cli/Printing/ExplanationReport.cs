using System.Collections.Immutable;
using System.Text.Json;
using Redoubt.Advice;
using Redoubt.Automata;
using Redoubt.Certification;
using Redoubt.Problems;

namespace Redoubt.Cli.Printing;

/// <summary>What resilience costs, and why there is no supervisor.</summary>
internal static class ExplanationReport
{
    public static void WriteJson(Utf8JsonWriter writer, string name, Loss? loss) => writer.WriteObject(name, loss, loss =>
    {
        writer.WriteSize("baseline", loss.Baseline);
        writer.WriteStrings("lostEvents", loss.Events);
        writer.WriteStrings("lostRun", loss.Run.IsEmpty ? null : loss.Run);
        RiskyPairReport.WriteJson(writer, "riskyPair", loss.Attack);
    });

    public static void WriteJson(Utf8JsonWriter writer, string name, Reason? reason) => writer.WriteObject(name, reason, reason =>
    {
        writer.WriteString("kind", reason.Flaw is null ? "attack" : "unsolvable");
        writer.WriteKeyword("flaw", reason.Flaw?.Kind);
        writer.WriteStrings("run", reason.Flaw?.Run);
        if (reason.Flaw is { Start.IsEmpty: false })
            RiskyPairReport.WriteValues(writer, "start", reason.Flaw.Start);
        writer.WriteString("detail", reason.Flaw?.Detail);
        writer.WriteStrings("events", reason.Events);
        writer.WriteBoolean("minimal", reason.IsMinimal);
        writer.WriteObject("decision", reason.Decision, decision =>
        {
            writer.WriteStrings("reports", decision.Reports);
            writer.WriteString("enables", decision.Event);
            writer.WriteBoolean("forced", decision.IsForced);
        });
        RiskyPairReport.WriteJson(writer, "riskyPair", reason.Attack);
    });

    /// <summary>Prints a loss under a heading, against the behaviour that <paramref name="baseline"/> names.</summary>
    public static void Print(Session session, string heading, string baseline, Loss loss,
        AutomatonSize closedLoop, bool showsAttack)
    {
        session.Print();
        session.Page?.Heading(heading);
        if (loss.Run.IsEmpty)
        {
            session.Print($"{heading}: nothing. It allows every run of {baseline}.");
            return;
        }
        session.Print(
            $"{heading}: the closed loop has {Text.Size(closedLoop)}, beside {Text.Size(loss.Baseline)} under {baseline}.");
        if (!loss.Events.IsEmpty)
            session.Print($"Events that can no longer happen: {Text.List(loss.Events, 20)}.");
        session.Print($"Shortest run lost: {string.Join(' ', loss.Run)}");
        if (loss.Attack is null || !showsAttack)
            return;
        session.Print("Allowing it, with a way to finish, would open this attack:");
        session.Print();
        RiskyPairReport.Print(session, loss.Attack);
    }

    public static void Print(Session session, Problem problem, Reason reason, bool keeps)
    {
        session.Print();
        session.Page?.Heading("Why there is none");
        foreach (string line in reason.Flaw is { } flaw ? Unsolvable(flaw, reason.Ways, keeps) : Defeat(problem, reason, keeps))
            session.Print(line);
        if (reason.Attack is null)
            return;
        session.Print();
        RiskyPairReport.Print(session, reason.Attack);
    }

    private static IEnumerable<string> Unsolvable(Flaw flaw, ImmutableArray<ImmutableArray<string>> ways, bool keeps)
    {
        yield return "Reason: there is no solution even with no attacker.";
        if (!ways.IsEmpty)
        {
            yield return "To stay able to finish, a supervisor must allow some runs to a marked state. Take the shortest:";
            foreach (ImmutableArray<string> way in ways)
                yield return $"  {string.Join(' ', way)}";
        }
        string who = (keeps, ways.IsEmpty) switch
        {
            (false, true) => "No supervisor can",
            (false, false) => "A supervisor that allows this cannot",
            (true, true) => "A supervisor that keeps the runs given cannot",
            (true, false) => "A supervisor that allows this and the runs to keep cannot",
        };
        if (!flaw.Run.IsEmpty)
            yield return $"{who} prevent the run: {string.Join(' ', flaw.Run)}{RiskyPairReport.From(flaw)}";
        string when = flaw.Run.IsEmpty ? $"At the start{RiskyPairReport.From(flaw)}" : "After it";
        yield return flaw.Kind switch
        {
            FlawKind.Blocks => $"{when}, no marked state can be reached safely.",
            FlawKind.BreaksRequirement => $"{when}, requirement '{flaw.Detail}' is broken.",
            _ => $"{when}, damage is done: {flaw.Detail}.",
        };
    }

    private static IEnumerable<string> Defeat(Problem problem, Reason reason, bool keeps)
    {
        string actuators = problem.Attacker.Actuators.IsEmpty ? "" : ", with its actuators,";
        yield return reason.Events.IsEmpty
            ? "Reason: the attacker's actuators alone defeat every supervisor, with no sensor compromised."
            : $"Reason: an attacker who holds {Text.List(reason.Events, 20)}{actuators} defeats every supervisor."
                + (reason is { IsMinimal: true, Events.Length: > 1 } ? " It needs each of them." : "");
        string aim = keeps ? "To finish and keep the runs given" : "To finish";
        if (reason.Decision is { } decision)
        {
            string when = decision.Reports.IsEmpty ? "at the start" : $"after the reports '{string.Join(' ', decision.Reports)}'";
            yield return decision.IsForced
                ? $"{aim}, a supervisor must enable '{decision.Event}' {when}. Then this does damage:"
                : $"{aim}, a supervisor can enable '{decision.Event}' {when}. Every other way fails too; this one like so:";
        }
        else if (reason.Attack is not null)
        {
            yield return "This attack needs no supervisor's consent:";
        }
    }
}
