using Redoubt.Automata;

namespace Redoubt.Formats.Trees;

/// <summary>A list of transitions at sixteen bytes each, since a supervisor may have millions.</summary>
internal sealed class TransitionsNode(Place place) : RowsNode(place)
{
    private int column, source, label, target, line;

    public NameTable States { get; } = new();

    public NameTable Events { get; } = new();

    /// <summary>For each of <see cref="Events"/>, the line of its first mention.</summary>
    public List<int> EventLines { get; } = [];

    public List<(int Source, int Event, int Target, int Line)> Rows { get; } = [];

    /// <summary>The transitions that are written as mappings, each with its position among the <see cref="Rows"/>.</summary>
    public List<(MapNode Map, int RowsBefore)> Maps { get; } = [];

    protected override string Shape => "a list of transitions";

    public override void StartList(int atLine)
    {
        if (InRow)
            throw Malformed(atLine);
        (InRow, column, line) = (true, 0, atLine);
    }

    public override void Add(ReadOnlySpan<char> name, int atLine)
    {
        switch (InRow ? column++ : -1)
        {
            case 0:
                source = States.Number(name);
                break;
            case 1:
                if ((label = Events.Number(name)) == EventLines.Count)
                    EventLines.Add(atLine);
                break;
            case 2:
                target = States.Number(name);
                break;
            default:
                throw Malformed(atLine);
        }
    }

    public override void EndList()
    {
        if (column != 3)
            throw Malformed(line);
        Rows.Add((source, label, target, line));
        InRow = false;
    }

    public override InputException Malformed(int atLine) => (Place with { Line = atLine }).Error(
        "A transition must be a list of three names. "
        + "Write [source, event, target], and quote a name that holds a comma or a colon. "
        + "One with a guard or an update is a mapping: {from, event, when, do, to}.");
}
