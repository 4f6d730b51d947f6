using System.Text.Json;
using Redoubt.Certification;

namespace Redoubt.Cli.Printing;

/// <summary>An attack step by step: what the plant did, what the supervisor was told, and what it then enabled.</summary>
internal static class RiskyPairReport
{
    /// <summary>Whether the supervisor was told anything but the truth.</summary>
    public static bool IsForged(AttackStep step) =>
        step.Event is null || (step.Observable && !step.Reported.SequenceEqual([step.Event]));

    public static void WriteJson(Utf8JsonWriter writer, IEnumerable<AttackStep>? steps) =>
        writer.WriteObjects("riskyPair", steps, step =>
    {
        writer.WriteString("event", step.Event);
        writer.WriteStrings("reported", step.Reported);
        writer.WriteBoolean("forged", IsForged(step));
        writer.WriteBoolean("forced", step.Forced);
        writer.WriteBoolean("alarm", step.Alarm);
        writer.WriteString("plantState", step.PlantState);
        writer.WriteString("supervisorState", step.SupervisorState);
        writer.WriteStrings("enabled", step.Enabled);
    });

    public static void Print(Session session, RiskyPair pair)
    {
        var steps = pair.Steps;
        var table = new Table("Step", "Plant did", "Plant state", "Supervisor was told", "It then enabled");
        table.Add("", "(start)", pair.InitialPlantState, "", Enabled(pair.InitialEnabled, steps.FirstOrDefault()?.Event));
        for (int index = 0; index < steps.Length; index++)
        {
            AttackStep step = steps[index];
            string did = step.Event is null ? "-" : step.Event + (step.Forced ? " (forced on)" : "");
            string then = index == steps.Length - 1 ? "DAMAGE" + (step.Alarm ? " (the alarm did not stop it)" : "")
                : step.Alarm ? "nothing (alarm)"
                : Enabled(step.Enabled, steps[index + 1].Event);
            table.Add($"{index + 1}", did, step.PlantState, Told(step, index > 0 && steps[index - 1].Alarm), then);
        }
        table.Print(session);
        session.Print();
    }

    // A long list is cut short, and must then still show the event that the attack goes on with.
    private static string Enabled(IReadOnlyCollection<string> events, string? used) =>
        events.Count == 0 ? "nothing" : Text.List(events.Count <= 8 ? events : [.. events.OrderBy(e => e != used)]);

    private static string Told(AttackStep step, bool afterAlarm) => step switch
    {
        { Event: null } => $"{string.Join(' ', step.Reported)} (inserted)",
        { Observable: false } => "- (unobservable)",
        _ when afterAlarm => "-",
        { Reported.IsEmpty: true } => "- (deleted)",
        _ => string.Join(' ', step.Reported) + (IsForged(step) ? " (forged)" : ""),
    };
}
