using Redoubt.Formats.Models;
using Redoubt.Formats.Text;

namespace Redoubt.Formats.Cif;

/// <summary>A group, an automaton or an event, where it stands in the file to be written.</summary>
internal sealed class CifNode(string identifier, CifNode? parent)
{
    public string Identifier { get; } = identifier;

    public CifNode? Parent { get; } = parent;

    public OrderedDictionary<string, CifNode> Children { get; } = [];

    public string? Event { get; set; }

    public ModelAutomaton? Model { get; set; }

    /// <summary>
    /// The position of the first automaton in it, or -1, so that automata keep their order as far as groups allow.
    /// </summary>
    public int Rank { get; set; } = -1;

    public CifNode Top => Parent?.Parent is null ? this : Parent.Top;

    public string Path => (Parent?.Parent is null ? "" : Parent.Path + ".") + CifNames.Escape(Identifier);

    public CifNode Child(string name)
    {
        if (!Children.TryGetValue(name, out CifNode? child))
            Children[name] = child = new(name, this);
        return child;
    }
}

/// <summary>
/// Gives every event and automaton its place: a dotted name becomes groups, and a name that CIF cannot spell, or that another
/// has taken, is encoded at the top. Events choose first, since they are what fits a supervisor to its plant.
/// </summary>
internal sealed class CifLayout
{
    public CifLayout(IReadOnlyList<ModelAutomaton> automata)
    {
        foreach (string name in automata.SelectMany(model => model.Automaton.Alphabet).Distinct())
        {
            CifNode node = Claim(name, CifNames.Event, taken => taken.Children.Count == 0);
            (node.Event, Events[name]) = (name, node);
        }
        HashSet<string> names = [];
        foreach (var (rank, model) in automata.Index())
        {
            string name = model.Automaton.Name;
            if (!names.Add(name))
            {
                throw new ProblemException(
                    $"Two automata are named {Phrases.Quote(name)}, which a .cif file cannot hold. Rename one.");
            }
            // An automaton can declare events, but holds no groups and no other automata.
            CifNode node = Claim(name, CifNames.Automaton, taken => taken.Children.Values.All(child => child.Event is not null));
            node.Model = model;
            for (CifNode? around = node; around is { Rank: < 0 }; around = around.Parent)
                around.Rank = rank;
        }
    }

    public CifNode Root { get; } = new("", null);

    public Dictionary<string, CifNode> Events { get; } = [];

    /// <summary>The names of events and automata that had to be encoded.</summary>
    public List<string> Encoded { get; } = [];

    private CifNode Claim(string name, string prefix, Func<CifNode, bool> fits)
    {
        string[] parts = name.Split('.');
        CifNode? node = parts.Length < CifLimits.DeepestNesting && parts.All(CifNames.IsPlain) ? Root : null;
        for (int i = 0; i < parts.Length && node is not null; i++)
            node = node.Child(parts[i]) is { Event: null, Model: null } free ? free : null;
        if (node is not null && fits(node))
            return node;
        Encoded.Add(name);
        return Root.Child(CifNames.Encode(prefix, name));
    }
}
