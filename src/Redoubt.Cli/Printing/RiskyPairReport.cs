using System.Text.Json;
using Redoubt.Certification;

namespace Redoubt.Cli.Printing;

/// <summary>An attack step by step: what the plant did, what the supervisor was told, and what it then enabled.</summary>
internal static class RiskyPairReport
{
    /// <summary>The steps of a run as an array, or null.</summary>
    public static void WriteJson(Utf8JsonWriter writer, string name, AttackTrace? run) =>
        writer.WriteObjects<AttackStep>(name, run?.Steps, step => WriteStep(writer, step));

    public static void WriteStep(Utf8JsonWriter writer, AttackStep step)
    {
        writer.WriteString("event", step.Event);
        writer.WriteStrings("reported", step.Reported);
        writer.WriteBoolean("forged", step.Forged);
        writer.WriteBoolean("forced", step.Forced);
        writer.WriteBoolean("alarm", step.Alarm);
        writer.WriteString("plantState", step.PlantState);
        writer.WriteString("supervisorState", step.SupervisorState);
        writer.WriteStrings("enabled", step.Enabled);
    }

    /// <summary>Prints a run as a table, and then its damage if it does any.</summary>
    public static void Print(Session session, AttackTrace run)
    {
        var steps = run.Steps;
        var table = new Table("Step", "Plant did", "Plant state", "Supervisor was told", "It then enabled");
        table.Add("", "(start)", run.InitialPlantState, "",
            run is RiskyPair { Steps.IsEmpty: true } ? "DAMAGE" : Enabled(run.InitialEnabled, steps.FirstOrDefault()?.Event));
        for (int index = 0; index < steps.Length; index++)
        {
            AttackStep step = steps[index];
            string then = run is RiskyPair && index == steps.Length - 1
                ? "DAMAGE" + (step.Alarm ? " (the alarm did not stop it)" : "")
                : step.Alarm ? "nothing (alarm)"
                : Enabled(step.Enabled, steps.ElementAtOrDefault(index + 1)?.Event);
            table.Add($"{index + 1}", Did(step), step.PlantState, Told(step, index > 0 && steps[index - 1].Alarm), then);
        }
        if (session.Page is { } page)
            page.Replay(run, table.Rows);
        else
            table.Print(session);
        if (run is RiskyPair pair)
        {
            session.Print();
            session.Print($"Damage: {pair.Damage}.");
        }
    }

    /// <summary>Advice to protect the sensors that an attack uses, as a clause; null if it uses none.</summary>
    public static string? Remedy(RiskyPair attack) => attack.Tampered is [_, ..] abused
        ? $"protect a sensor that this attack uses ({Text.List(abused)}), as 'redoubt protect' advises"
        : null;

    public static string Did(AttackStep step) => step.Event is null ? "-" : step.Event + (step.Forced ? " (forced on)" : "");

    public static string Told(AttackStep step, bool afterAlarm) => step switch
    {
        { Event: null } => $"{string.Join(' ', step.Reported)} (inserted)",
        { Observable: false } => "- (unobservable)",
        _ when afterAlarm => "-",
        { Reported.IsEmpty: true } => "- (deleted)",
        _ => string.Join(' ', step.Reported) + (step.Forged ? " (forged)" : ""),
    };

    // A long list is cut short, and must then still show the event that the attack goes on with.
    private static string Enabled(IReadOnlyCollection<string> events, string? used) =>
        events.Count == 0 ? "nothing" : Text.List(events.Count <= 8 ? events : [.. events.OrderBy(e => e != used)]);
}
