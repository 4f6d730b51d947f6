using Redoubt.Problems;

namespace Redoubt.Tests.Oracle;

/// <summary>
/// Where an attacked run stands: the plant is in <paramref name="State"/>, the reports <paramref name="Owed"/> (one character
/// each) must arrive before it moves again, and after them the attacker may forge up to <paramref name="Free"/> more.
/// <paramref name="Choice"/> numbers what the attacker took before the start.
/// </summary>
internal readonly record struct Situation(int State, string Owed, int Free, int Choice);

/// <summary>
/// The single steps of an attacked run. A real event and its report are separate steps, even if it is protected.
/// </summary>
internal sealed class OracleAttacker(Problem problem, OraclePlant plant)
{
    private readonly Attacker attacker = problem.Attacker;
    private readonly Attacker[] choices = [.. OracleChoices.Of(problem).Select(one => one.Attacker)];

    public IEnumerable<Situation> Starts => choices.Select((_, choice) => new Situation(0, "", Idle, choice));

    private int Idle => attacker.Model == AttackerModel.InsertDelete ? Attacker.Unbounded : 0;

    /// <summary>What one real event can lead to while the supervisor enables <paramref name="pattern"/>.</summary>
    public IEnumerable<Situation> Happen(Situation now, Func<string, bool> pattern)
    {
        if (now.Owed.Length > 0)
            yield break;
        foreach (var (e, state) in plant.Moves(now.State))
        {
            if (!pattern(e) && !attacker.Actuators.Contains(e))
                continue;
            yield return new(state, plant.Observable.Contains(e) ? Spell([e]) : "", Idle, now.Choice);
            if (!Holds(now, e))
                continue;
            Rewrite[] listed = [.. choices[now.Choice].Rewrites.Where(rewrite => rewrite.Event == e)];
            if (listed.Length == 0)
                yield return new(state, "", Math.Max(Idle, attacker.Bound), now.Choice);
            foreach (var reports in listed.SelectMany(rewrite => rewrite.Reports))
                yield return new(state, Spell(reports), 0, now.Choice);
        }
    }

    /// <summary>The situation once the supervisor has received a report, or null if it cannot arrive now.</summary>
    public Situation? Deliver(Situation now, string report)
    {
        if (now.Owed.Length > 0)
            return now.Owed[0] == Letter(report) ? now with { Owed = now.Owed[1..] } : null;
        if (now.Free == 0 || !Holds(now, report))
            return null;
        return now.Free == Attacker.Unbounded ? now : now with { Free = now.Free - 1 };
    }

    /// <summary>Whether damage can still be done if the alarm is raised with the plant in this state.</summary>
    public bool DamagesAfterAlarm(int state) => problem.Alarm == Alarm.Halt
        ? plant.IsDamaged(state)
        : Sets.Closure([state], Unstoppable).Any(plant.IsDamaged);

    private bool Holds(Situation now, string e) => choices[now.Choice].Compromised?.Contains(e) ?? plant.Observable.Contains(e);

    private IEnumerable<int> Unstoppable(int state) =>
        plant.Moves(state).Where(move => !plant.Controllable.Contains(move.Key) || attacker.Actuators.Contains(move.Key))
            .Select(move => move.Value);

    private char Letter(string report) => (char)('A' + Array.IndexOf(plant.Events, report));

    private string Spell(IEnumerable<string> reports) => string.Concat(reports.Select(Letter));
}
