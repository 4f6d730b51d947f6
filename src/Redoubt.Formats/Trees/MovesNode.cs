using System.Collections.Immutable;
using Redoubt.Automata;

namespace Redoubt.Formats.Trees;

/// <summary>An attacker's moves, or its insertions, whose rows lack the event. Each name is held once.</summary>
internal sealed class MovesNode(Place place, bool insertions) : RowsNode(place)
{
    private readonly int reportsColumn = insertions ? 1 : 2;
    private readonly List<string> reports = [];
    private int column, source, target, line;
    private string? answered;
    private bool inReports;

    public NameTable States { get; } = new();

    public NameTable Events { get; } = new();

    /// <summary>For each of <see cref="Events"/>, the line of its first mention.</summary>
    public List<int> EventLines { get; } = [];

    public List<(int Source, string? Event, ImmutableArray<string> Reported, int Target, int Line)> Rows { get; } = [];

    protected override string Shape => "a list of moves";

    public override void StartList(int atLine)
    {
        if (!InRow)
            (InRow, column, line) = (true, 0, atLine);
        else if (inReports || column != reportsColumn)
            throw Malformed(atLine);
        else
            inReports = true;
    }

    public override void Add(ReadOnlySpan<char> name, int atLine)
    {
        if (inReports)
        {
            reports.Add(Event(name, atLine));
            return;
        }
        if (!InRow || column == reportsColumn || column > reportsColumn + 1)
            throw Malformed(atLine);
        if (column == 0)
            source = States.Number(name);
        else if (column < reportsColumn)
            answered = Event(name, atLine);
        else
            target = States.Number(name);
        column++;
    }

    public override void EndList()
    {
        if (inReports)
        {
            (inReports, column) = (false, column + 1);
            return;
        }
        if (column != reportsColumn + 2)
            throw Malformed(line);
        Rows.Add((source, answered, [.. reports], target, line));
        reports.Clear();
        InRow = false;
    }

    public override InputException Malformed(int atLine) => (Place with { Line = atLine }).Error(insertions
        ? "An insertion must be a state, a list of reports and a state. Write [source, [reports], target]."
        : "A move must be a state, an event, a list of reports and a state. "
            + "Write [source, event, [reports], target], with [] for a deletion.");

    private string Event(ReadOnlySpan<char> name, int atLine)
    {
        int number = Events.Number(name);
        if (number == EventLines.Count)
            EventLines.Add(atLine);
        return Events.Names[number];
    }
}
