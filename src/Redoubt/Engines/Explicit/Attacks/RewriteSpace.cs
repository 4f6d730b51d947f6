using Redoubt.Problems;

namespace Redoubt.Engines.Explicit;

/// <summary>
/// The game of a rewrite attacker with all its powers. A burst is built one report at a time along the supervisor's
/// transitions, so no forged string is enumerated. A positive phase is one more than the real event to be answered; a negative
/// one is minus the number of reports that the burst has left. Menu is 1 once the attacker has resolved to tamper: as a choice of
/// its own, that spares the honest majority of answers the building of every forgery.
/// </summary>
internal sealed class RewriteSpace(ResolvedProblem problem, Controller supervisor, AttackGrade grade, Budget budget)
    : AttackSpace(problem, supervisor, grade, FirstReport + MostOptions(problem.Events), budget)
{
    // After these come the reports by event or, for an event with listed rewrites, its strings. Ties go to the lowest choice.
    private const int Keep = 0, Tamper = 1, Stop = 2, FirstReport = 3;

    // A shortest string between two supervisor states repeats none, so a bound above their number is no bound.
    private int Bound =>
        Supervisor.KnownSize.States is > 0 and long states && Powers.Bound >= states ? Attacker.Unbounded : Powers.Bound;

    protected override Loop Initially(Loop loop) => loop;

    protected override Loop? Waiting(Loop after, int e) =>
        Table.Compromised[e] && after.Heard != Controller.Alarmed ? after with { Phase = e + 1 } : null;

    protected override void AddChoices(Loop loop, FlatList<Edge> into)
    {
        Loop resting = loop with { Phase = 0, Menu = 0 };
        if (loop is { Phase: > 0, Menu: 0 })
        {
            into.Add(Choice(Keep, resting with { Heard = Supervisor.Next(loop.Heard, loop.Phase - 1) }));
            into.Add(Choice(Tamper, loop with { Menu = 1 }));
            return;
        }
        if (Listed(loop) is { } strings)
        {
            for (int i = 0; i < strings.Length; i++)
                into.Add(Choice(FirstReport + i, resting with { Heard = Supervisor.Next(loop.Heard, strings[i]) }));
            return;
        }
        into.Add(Choice(Stop, resting));
        int left = loop.Phase > 0 ? Bound : -loop.Phase;
        ReadOnlySpan<Edge> row = Supervisor.Row(loop.Heard);
        if (WantsAlarm)
            row = Enumerable.Range(0, Table.Count).Select(e => new Edge(e, Supervisor.Next(loop.Heard, e))).ToArray();
        for (int i = 0; i < row.Length && left > 0; i++)
        {
            int target = row[i].Target, phase = target == Controller.Alarmed ? 0 : left == Attacker.Unbounded ? -left : 1 - left;
            if (Table.Compromised[row[i].Event] && target != loop.Heard && (target != Controller.Alarmed || WantsAlarm))
                into.Add(Choice(FirstReport + row[i].Event, resting with { Heard = target, Phase = phase }));
        }
    }

    // Further reports in a burst count as steps, so that short forgeries win a tie.
    protected override long Cost(Loop loop, int choice) =>
        choice == Tamper ? Tampering : loop.Phase < 0 && choice != Stop ? 1 : 0;

    protected override void AppendReports(Loop loop, int choice, List<int> reports)
    {
        if (choice == Keep)
            reports.Add(loop.Phase - 1);
        else if (choice >= FirstReport && Listed(loop) is { } strings)
            reports.AddRange(strings[choice - FirstReport]);
        else if (choice >= FirstReport)
            reports.Add(choice - FirstReport);
    }

    protected override IEnumerable<int> FixedActuators(Loop loop) => [];

    protected override bool MaySwitchOn(int e) => Table.Actuator[e];

    private static int MostOptions(EventTable events) =>
        events.Rewrites.Select(strings => strings?.Length ?? 0).Append(events.Count).Max();

    private int[][]? Listed(Loop loop) => loop.Phase > 0 ? Table.Rewrites[loop.Phase - 1] : null;
}
