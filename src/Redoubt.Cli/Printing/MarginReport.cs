using System.Text.Json;
using Redoubt.Advice;
using Redoubt.Problems;

namespace Redoubt.Cli.Printing;

/// <summary>What <c>margin</c> prints.</summary>
internal static class MarginReport
{
    public static void WriteJson(Utf8JsonWriter writer, MarginResult result, Cautions cautions)
    {
        writer.WriteKeyword("verdict", result.Verdict);
        if (result.Verdict == MarginVerdict.Any)
            writer.WriteString("margin", "any");
        else
            writer.WriteCount("margin", result.Verdict == MarginVerdict.Found ? result.Bound : null);
        writer.WriteCount("atLeast", result.Verdict == MarginVerdict.Any ? null : result.Bound);
        RiskyPairReport.WriteJson(writer, "riskyPair", result.Attack);
        writer.WriteKeyword("engine", result.Engine);
        writer.WriteKeyword("limit", result.Limit);
        HindranceReport.WriteJson(writer, result.Hindrance);
        CautionReport.WriteJson(writer, cautions);
    }

    public static void Print(Session session, Problem problem, MarginResult result, Cautions cautions)
    {
        bool given = problem.HasSupervisor;
        string holds = given ? "The supervisor is resilient" : "A resilient supervisor exists";
        var caution = new CautionReport(session, problem, cautions) { IsOfExistence = !given };
        caution.PrintVerdict(result.Verdict == MarginVerdict.Unknown ? "Unknown" : "A margin", result switch
        {
            { Verdict: MarginVerdict.Any } => $"Margin: any. {holds} whatever the bound.",
            { Verdict: MarginVerdict.Found } =>
                $"Margin: {result.Bound}. {holds} up to that bound, and not at {result.Bound + 1}.",
            { Verdict: MarginVerdict.None } =>
                $"Margin: none. {(given ? "The supervisor is attackable" : "No resilient supervisor exists")} even at bound 0, where reports can only be deleted.",
            { Limit: null } =>
                $"Unknown: the margin is at least {result.Bound}, the largest bound tried. No supervisor withstands an attacker with no bound.",
            _ => $"Unknown: {Phrases.Reached(result.Limit)} before the search ended."
                + (result.Bound is null ? "" : $" The margin is at least {result.Bound}."),
        });
        int shown = result.Verdict == MarginVerdict.Found ? result.Bound!.Value + 1 : result.Bound ?? 0;
        session.Print(Phrases.Attacker(problem with { Attacker = problem.Attacker with { Bound = shown } }));
        HindranceReport.Print(session, result.Hindrance);
        if (result.Engine == Engine.Symbolic)
            session.Print("Engine: symbolic.");
        if (result is { Attack: { } attack, Limit: null })
        {
            session.Print();
            RiskyPairReport.Print(session, attack);
        }
        caution.PrintDetails();
        session.Advise(caution.Next(result switch
        {
            { Hindrance: { } hindrance } => HindranceReport.Remedy(hindrance, result.Limit),
            { Limit: not null } => Phrases.Remedy(result.Limit),
            { Verdict: MarginVerdict.Any or MarginVerdict.Unknown } => null,
            _ => $"see what to protect against that attacker with 'redoubt protect{(given ? "" : " --any")} --bound {shown}'",
        }));
    }
}
