namespace Redoubt.Formats.Trees;

/// <summary>
/// A list that may have millions of rows, and so takes its tokens as they come instead of making a node for each.
/// </summary>
internal abstract class RowsNode(Place place) : Node(place)
{
    public bool InRow { get; protected set; }

    public abstract void StartList(int atLine);

    public abstract void Add(ReadOnlySpan<char> name, int atLine);

    public abstract void EndList();

    public abstract InputException Malformed(int atLine);
}
