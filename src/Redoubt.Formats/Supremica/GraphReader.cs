using Redoubt.Formats.Text;
using Redoubt.Problems;

namespace Redoubt.Formats.Supremica;

/// <summary>Reads the Graph of one component. Its alphabet is the events on its edges and those in its blocked list.</summary>
internal sealed class GraphReader(XmlCursor xml, ModuleSyntax syntax, EventDeclarations events, Component component)
{
    private readonly Dictionary<string, int> states = [];
    private readonly Dictionary<string, List<(string Name, Place Place)>> groups = [];
    private readonly List<int> edgeEvents = [];
    private bool mentionsMarking;

    /// <summary>Reads it, and tells whether it mentions :accepting. If it does not, all of its states are marked.</summary>
    public bool Read()
    {
        foreach (string section in xml.Children())
        {
            if (section == "LabelBlock")
                ReadBlocked();
            else if (section is "NodeList" or "EdgeList")
                ReadList();
            else
                syntax.Other();
        }
        return mentionsMarking;
    }

    private void ReadList()
    {
        foreach (string child in xml.Children())
        {
            if (child == "Edge")
                ReadEdge();
            else if (child == "SimpleNode")
                ReadNode();
            else if (child == "GroupNode")
                ReadGroup();
            else
                syntax.Other();
        }
    }

    private IEnumerable<(string Label, List<string>? Events, Place Place)> Labels()
    {
        foreach (string child in xml.Children())
        {
            if (!ModuleSyntax.IsIdentifier(child))
            {
                syntax.Other();
                continue;
            }
            Place place = xml.Place;
            string label = syntax.Identifier();
            List<string>? found = events.Resolve(label, place);
            if (found is { Count: > 1 })
                syntax.Expand(found.Count, place);
            yield return (label, found, place);
        }
    }

    private void ReadBlocked()
    {
        foreach (var (label, found, place) in Labels())
        {
            mentionsMarking |= found is null && label == SupremicaNames.Accepting;
            foreach (string name in found ?? [])
                component.Event(name, place);
        }
    }

    private void ReadNode()
    {
        Place place = xml.Place;
        xml.Expect("Name", "Initial");
        string name = FreshName();
        bool initial = xml.Flag("Initial") ?? false, marked = false, forbidden = false;
        foreach (string child in xml.Children())
        {
            if (child != "EventList")
            {
                syntax.Other();
                continue;
            }
            foreach (var (label, found, at) in Labels())
            {
                if (found is not null)
                {
                    throw at.Error($"{Phrases.Quote(label)} is an event, and only a proposition can label a state. "
                        + "Put it on an edge.");
                }
                marked |= label == SupremicaNames.Accepting;
                forbidden |= label == SupremicaNames.Forbidden;
                if (label is not (SupremicaNames.Accepting or SupremicaNames.Forbidden))
                    xml.NoteOnce(at, $"The proposition {Phrases.Quote(label)} is ignored. Only :accepting and :forbidden count.");
            }
        }
        mentionsMarking |= marked;
        states.Add(name, component.State(SupremicaNames.Read(name), place, initial, marked, forbidden));
    }

    private void ReadGroup()
    {
        List<(string, Place)> members = groups[FreshName()] = [];
        foreach (string child in xml.Children())
        {
            if (child == "NodeRef")
                members.Add((xml.Require("Name"), xml.Place));
            else if (child != "EventList")
                syntax.Other();
            else
                RefuseChildren("propositions on group nodes");
        }
    }

    private void RefuseChildren(string feature)
    {
        foreach (string _ in xml.Children())
            syntax.Refuse(feature);
    }

    private string FreshName()
    {
        string name = xml.Require("Name");
        return states.ContainsKey(name) || groups.ContainsKey(name)
            ? throw xml.Place.Error($"{component.Quoted} has two nodes named {Phrases.Quote(name)}. Rename one of them.")
            : name;
    }

    private void ReadEdge()
    {
        Place place = xml.Place;
        string source = xml.Require("Source"), target = xml.Require("Target");
        bool enabled = true, labelled = false;
        edgeEvents.Clear();
        foreach (string child in xml.Children())
        {
            if (child == "LabelBlock")
                labelled |= ReadEdgeEvents();
            else if (child == "GuardActionBlock")
                enabled &= ReadGuards();
            else
                syntax.Other();
        }
        if (!states.TryGetValue(target, out int to))
        {
            throw groups.ContainsKey(target)
                ? place.Error($"An edge into the group node {Phrases.Quote(target)} is nondeterministic. Lead it to one state.")
                : Unknown(target, place);
        }
        if (!labelled && !syntax.Refused)
            throw place.Error($"This edge of {component.Quoted} has no event. Give it one, or delete it.");
        ReadOnlySpan<int> sources = states.TryGetValue(source, out int only) ? [only] : StatesIn(source, place);
        foreach (int from in enabled ? sources : [])
        {
            foreach (int label in edgeEvents)
                component.Transition(from, label, to, place);
        }
    }

    private bool ReadEdgeEvents()
    {
        bool any = false;
        foreach (var (label, found, place) in Labels())
        {
            any = true;
            if (found is null)
                throw place.Error($"{Phrases.Quote(label)} is a proposition, which cannot label an edge. Put it on a state.");
            foreach (string name in found)
                edgeEvents.Add(component.Event(name, place));
        }
        return any;
    }

    private bool ReadGuards()
    {
        bool holds = true;
        foreach (string part in xml.Children())
        {
            if (part == "Actions")
                RefuseChildren("actions");
            else if (part != "Guards")
                syntax.Other();
            else if (groups.Count > 0)
                RefuseChildren("guards"); // Even a false one: its edge might override that of a group.
            else
                holds &= xml.Children().Aggregate(true, (all, _) => syntax.Guard() && all);
        }
        return holds;
    }

    // An edge from a group leaves every state in it. One that disagrees with a member's own edge is refused as nondeterministic.
    private int[] StatesIn(string group, Place place)
    {
        List<int> found = [];
        HashSet<string> seen = [];
        Stack<(string Name, Place Place)> open = new([(group, place)]);
        while (open.TryPop(out var node))
        {
            syntax.Expand(Math.Max(1, edgeEvents.Count), place);
            if (!seen.Add(node.Name))
                continue;
            if (states.TryGetValue(node.Name, out int state))
                found.Add(state);
            else
                (groups.GetValueOrDefault(node.Name) ?? throw Unknown(node.Name, node.Place)).ForEach(open.Push);
        }
        return [.. found];
    }

    private InputException Unknown(string node, Place place) =>
        place.Error($"{component.Quoted} has no node {Phrases.Quote(node)} in the NodeList above. "
            + $"{Spelling.Suggest(node, states.Keys)}");
}
