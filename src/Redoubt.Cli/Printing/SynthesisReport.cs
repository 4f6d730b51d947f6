using System.Text.Json;
using Redoubt.Automata;
using Redoubt.Problems;
using Redoubt.Synthesis;

namespace Redoubt.Cli.Printing;

/// <summary>What <c>synth</c> prints.</summary>
internal static class SynthesisReport
{
    private const int MostRows = 20;
    private const int MostTransitions = 60;

    public static void WriteJson(Utf8JsonWriter writer, SynthesisResult result)
    {
        bool found = result.Supervisor is not null;
        writer.WriteKeyword("verdict", result.Verdict);
        writer.WriteKeyword("permissiveness", found ? result.Permissiveness : null);
        writer.WriteSize("supervisor", result.Supervisor?.Size);
        writer.WriteSize("closedLoop", found ? result.ClosedLoop : null);
        writer.WriteNumber("positions", result.Positions);
        writer.WriteKeyword("limit", result.Limit);
    }

    public static void Print(Session session, Problem problem, SynthesisOptions options, SynthesisResult result, string? savedTo)
    {
        if (result.Supervisor is { } supervisor)
        {
            PrintFound(session, problem, result, supervisor);
            session.Print();
            if (savedTo is not null)
                session.Print($"Saved to {savedTo}.");
            if (Next(problem, options, result, savedTo) is { } next)
                session.Print($"Next: {next}.");
            return;
        }

        bool none = result.Verdict == SynthesisVerdict.None;
        session.Print(none
            ? "None: no resilient nonblocking supervisor exists."
            : $"Unknown: {Phrases.Reached(result.Limit)} before the search ended.");
        session.Print(none
            ? "The search was complete: every supervisor allows damage, breaks a requirement or blocks."
            : $"A supervisor may or may not exist; {Text.Count(result.Positions, "position")} explored.");
        session.Print(Phrases.Attacker(problem));
        session.Print();
        session.Print(none
            ? $"Next: {Relaxations(problem)}."
            : $"Next: {Phrases.Remedy(result.Limit)}{(options.Any ? "" : ", or stop at the first solution with --any")}.");
    }

    private static void PrintFound(Session session, Problem problem, SynthesisResult result, Automaton supervisor)
    {
        session.Print("Found: a resilient nonblocking supervisor, confirmed by the independent checker.");
        if (result.ClosedLoop.Transitions == 0)
        {
            // Standing still is contained in every behaviour, so if it is maximal there is no other.
            session.Print(result.Permissiveness == Permissiveness.Unproved
                ? "It lets nothing happen: the plant stays in its initial state. Another solution may allow more."
                : "It lets nothing happen, and that is the only solution: the plant must stay in its initial state.");
        }
        session.Print("Permissiveness: " + result switch
        {
            { Permissiveness: Permissiveness.Supremal } => "supremal (it allows all that any solution allows).",
            { Permissiveness: Permissiveness.Maximal } => "maximal (no solution allows all that it does and more).",
            { Limit: { } limit } => $"unproved ({Phrases.Reached(limit)}; another solution may allow more).",
            _ => "unproved (another solution may allow more).",
        });
        session.Print(Phrases.Attacker(problem));
        session.Print($"Supervisor: {Text.Size(supervisor.Size)}. Closed loop: {Text.Size(result.ClosedLoop)}.");
        if (supervisor is { StateCount: <= MostRows, TransitionCount: > 0 and <= MostTransitions })
            PrintTable(session, problem, supervisor);
    }

    private static void PrintTable(Session session, Problem problem, Automaton supervisor)
    {
        var table = new Table("State", "Enables", "Next state on each report (any other raises the alarm)");
        for (int state = 0; state < supervisor.StateCount; state++)
        {
            Transition[] row = [.. supervisor.TransitionsFrom(state)];
            table.Add(
                supervisor.StateName(state) + (state == supervisor.Initial ? " (initial)" : ""),
                Cell(row.Select(step => step.Event).Except(problem.Uncontrollable)),
                Cell(row.Where(step => !problem.Unobservable.Contains(step.Event))
                    .Select(step => $"{step.Event} -> {supervisor.StateName(step.Target)}")));
        }
        session.Print();
        table.Print(session);
    }

    private static string Cell(IEnumerable<string> items) => string.Join(", ", items.DefaultIfEmpty("-"));

    private static string? Next(Problem problem, SynthesisOptions options, SynthesisResult result, string? savedTo)
    {
        List<string> steps = [];
        if (result.Permissiveness == Permissiveness.Unproved && (options.Any || result.Limit is not null))
            steps.Add($"{(options.Any ? "leave out --any" : Phrases.Remedy(result.Limit))} for a supervisor that allows as much as possible");
        else if (result.ClosedLoop.Transitions == 0)
            return Relaxations(problem);
        else if (result.Permissiveness == Permissiveness.Maximal && options.Prefer.IsEmpty)
            steps.Add("choose which events win a conflict with --prefer EVENTS");
        if (savedTo is null)
            steps.Add("save it with --out FILE");
        return steps.Count == 0 ? null : string.Join("; ", steps);
    }

    private static string Relaxations(Problem problem) => new EventTable(problem).HasAttacker
        ? "protect some sensors with --protected EVENTS, or see whether the attack is the cause with --compromised none"
            + (problem.Attacker.Actuators.IsEmpty ? "" : " --actuators none")
        : "no attack is involved, so look at the marked states, the requirements, and which events are uncontrollable or unobservable";
}
