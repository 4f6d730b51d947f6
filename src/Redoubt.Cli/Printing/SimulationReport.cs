using System.Text.Json;
using Redoubt.Certification;
using Redoubt.Cli.Options;
using Redoubt.Runtime;

namespace Redoubt.Cli.Printing;

/// <summary>What <c>simulate</c> prints.</summary>
internal static class SimulationReport
{
    private const int MostBelieved = 4;

    public static void WriteJson(Utf8JsonWriter writer, Simulation last, string? refusal)
    {
        writer.WriteString("damage", last.Damage);
        writer.WriteBoolean("alarm", last.Alarm);
        List<Simulation> history = last.History();
        writer.WriteStartObject("start");
        writer.WriteString("plantState", history[0].PlantState);
        writer.WriteString("supervisorState", history[0].SupervisorState);
        writer.WriteStrings("enabled", history[0].Enabled);
        WriteEstimates(writer, history[0]);
        writer.WriteEndObject();
        writer.WriteObjects("steps", history.Skip(1), moment =>
        {
            RiskyPairReport.WriteStep(writer, moment.LastStep!);
            WriteEstimates(writer, moment);
            writer.WriteBoolean("withinBounds", moment.Excess is null);
        });
        writer.WriteStrings("possible", Moves(last));
        if (refusal is not null)
            writer.WriteString("error", refusal);
    }

    public static void Print(Session session, Simulation last)
    {
        List<Simulation> history = last.History();
        string steps = Text.Count(history.Count - 1, "step");
        session.Print(last.Damage is { } damage ? $"Damage after {steps}: {damage}."
            : $"No damage in {steps}{(last.Alarm ? "; the alarm was raised" : "")}.");
        session.Print();
        bool attacker = !last.AttackerStates.IsEmpty;
        string[] Row(string[] cells, string attackerCell) => attacker ? [.. cells[..3], attackerCell, .. cells[3..]] : cells;
        var table = new Table(Row(
            ["Step", "Plant did", "Plant state", "Supervisor was told", "Its state", "It believes", "It then enabled"],
            "Attacker"));
        foreach (var (index, moment) in history.Index())
        {
            string then = moment.Damage is not null ? "DAMAGE" : Enabled(moment);
            table.Add(Row(
                [index == 0 ? "" : $"{index}", moment.LastStep is { } step ? RiskyPairReport.Did(step) : "(start)", moment.PlantState,
                    Told(moment), moment.SupervisorState ?? "ALARM", Believes(moment), then],
                Text.List(moment.AttackerStates, MostBelieved)));
        }
        table.Print(session);
        session.Print();
        if (history.FindIndex(moment => moment.Excess is not null) is >= 0 and int first)
            session.Print($"In step {first} the attacker goes beyond its bounds: {history[first].Excess}.");
        session.Print(Possible(last, most: 20));
    }

    /// <summary>One moment on its own, for a run whose next steps are not known yet.</summary>
    public static void PrintMoment(Session session, Simulation now, int number)
    {
        session.Print(now.LastStep is { } step
            ? $"Step {number}: the plant did {RiskyPairReport.Did(step)}, the supervisor was told {Told(now)}"
            : "Start");
        session.Print($"  Plant state  {now.PlantState}");
        string excess = now.Excess is null ? "" : $" (beyond its bounds: {now.Excess})";
        if (!now.AttackerStates.IsEmpty)
            session.Print($"  Attacker     {Text.List(now.AttackerStates)}{excess}");
        session.Print($"  Supervisor   {(now.Alarm ? "ALARM" : $"in state {now.SupervisorState}, believes {Believes(now)}")}");
        session.Print($"  Enabled      {Enabled(now)}");
        if (now.Damage is { } damage)
            session.Print($"  DAMAGE       {damage}");
    }

    public static string Possible(Simulation now, int most) => Moves(now) is [_, ..] moves
        ? $"Possible now: {Text.List(moves, most)}"
        : now.Damage is not null ? "The run ends at damage."
        : now.HasEnded ? "The alarm has halted the plant."
        : "No event can happen now.";

    // An unobservable event has no report, and to spell that out would make it look deleted.
    private static string[] Moves(Simulation now)
    {
        var events = now.Loop.Problem.Events;
        return [.. now.Possible.Select(move =>
            MoveSyntax.Spell(
                move.Event is { } name && !events.Observable[events.Find(name)] ? move with { Reported = null } : move))];
    }

    private static void WriteEstimates(Utf8JsonWriter writer, Simulation moment)
    {
        if (moment.BelievedStates is { } believed)
            writer.WriteStrings("believed", believed);
        else
            writer.WriteNull("believed");
        writer.WriteStrings("attackerStates", moment.AttackerStates);
    }

    private static string Told(Simulation moment) =>
        moment.LastStep is AttackStep step ? RiskyPairReport.Told(step, moment.Previous!.Alarm) : "";

    private static string Enabled(Simulation moment) => moment.Enabled is [_, ..] enabled ? Text.List(enabled) : "nothing";

    private static string Believes(Simulation moment) => moment.Alarm ? "-" : moment.BelievedStates switch
    {
        null => "(too many states to follow)",
        [] => "(no state fits)",
        { } states => Text.List(states, MostBelieved),
    };
}
