using Redoubt.Formats.Dot;

namespace Redoubt.Reports.Pictures;

/// <summary>Whether a state is damage.</summary>
internal enum Harm
{
    None,

    /// <summary>Only together with states of other automata.</summary>
    Joint,
    Certain,
}

/// <summary>A state in a picture. <paramref name="Cut"/> counts its transitions that the picture leaves out.</summary>
internal sealed record DiagramNode(int State, string Name, bool Initial, bool Marked, Harm Harm, int Cut = 0)
{
    /// <summary>The <see cref="State"/> of the node that stands for the trip.</summary>
    public const int Trip = -1;

    public bool Forces { get; init; }
}

/// <summary>The transitions of one style between two nodes, which are given by their places among the nodes.</summary>
/// <remarks>Its labels are given twice: as short lines, and as one text with guards and updates in full.</remarks>
internal sealed record DiagramEdge(int Source, int Target, string[] Labels, bool Dashed, bool Red, string Text, bool Bold);

/// <summary>
/// What a picture shows of one automaton or attacker. Nodes are in the order in which a walk from the start meets them.
/// </summary>
internal sealed record Diagram(string Title, DiagramNode[] Nodes, DiagramEdge[] Edges, string[] Notes)
{
    public static void WriteDot(Stream stream, IReadOnlyList<Diagram> diagrams, IEnumerable<string> key)
    {
        List<DotNode> nodes = [];
        List<DotEdge> edges = [];
        foreach (Diagram diagram in diagrams)
        {
            string frame = string.Join(" ", [$"{diagram.Title}{(diagram.Notes.Length > 0 ? ":" : "")}", .. diagram.Notes]);
            int first = nodes.Count;
            edges.AddRange(diagram.Edges.Select(edge =>
                new DotEdge(first + edge.Source, edge.Text, first + edge.Target, edge.Red, edge.Dashed, edge.Bold)));
            nodes.AddRange(diagram.Nodes.Select(node => new DotNode(
                node.Name + (node.Harm == Harm.Joint ? " !" : "") + (node.Forces ? $" {DotFormat.Forces}" : "")
                    + (node.Cut > 0 ? $" +{node.Cut}" : ""),
                node.Initial, node.Marked, node.Harm != Harm.None, frame)));
        }
        DotWriter.Write(stream, string.Join(" ", key), nodes, edges);
    }
}
