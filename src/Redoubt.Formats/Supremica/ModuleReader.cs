using Redoubt.Formats.Models;
using Redoubt.Formats.Text;

namespace Redoubt.Formats.Supremica;

/// <summary>Reads a .wmod module that consists of plain automata.</summary>
internal sealed class ModuleReader
{
    private readonly XmlCursor xml;
    private readonly ModuleSyntax syntax;
    private readonly EventDeclarations events;
    private readonly List<ModelAutomaton> automata = [];
    private bool mentionsMarking;

    public ModuleReader(XmlCursor xml)
    {
        this.xml = xml;
        syntax = new(xml);
        events = new(xml, syntax);
    }

    public ModelFile Read()
    {
        try
        {
            ReadLists();
        }
        catch (InputException) when (syntax.Refusal is { } cause)
        {
            // Whatever else seems wrong may only follow from what was passed over.
            throw cause;
        }
        if (syntax.Refusal is { } refusal)
            throw refusal;
        // Leaving one automaton unmarked is the usual way to mark it all; leaving them all unmarked may be an oversight.
        return new(automata.ConvertAll(model => model with { MarkingAssumed = !mentionsMarking }), events.Flags, xml.Warnings);
    }

    private void ReadLists()
    {
        foreach (string list in xml.Children())
        {
            if (list is not ("ConstantAliasList" or "EventDeclList" or "EventAliasList" or "ComponentList"))
            {
                syntax.Other();
                continue;
            }
            foreach (string child in xml.Children())
            {
                if (child == "EventDecl")
                    events.Read();
                else if (child == "SimpleComponent")
                    ReadComponent();
                else
                    syntax.Other();
            }
        }
    }

    private void ReadComponent()
    {
        Place place = xml.Place;
        string? name = xml["Name"];
        AutomatonKind? kind = xml.Require("Kind") switch
        {
            "PLANT" => AutomatonKind.Plant,
            "SPEC" => AutomatonKind.Requirement,
            "SUPERVISOR" => AutomatonKind.Supervisor,
            "PROPERTY" => null,
            var other => throw place.Error($"Unknown kind of component {Phrases.Quote(other)}. "
                + "Write PLANT, SPEC, SUPERVISOR or PROPERTY."),
        };
        bool hasGraph = false;
        foreach (string child in xml.Children())
        {
            if (name is null && ModuleSyntax.IsIdentifier(child))
            {
                name = syntax.Identifier();
            }
            else if (child == "Graph" && !hasGraph)
            {
                hasGraph = true;
                if (name is null)
                    throw place.Error("<SimpleComponent> has no attribute 'Name'. Add it.");
                ReadGraph(SupremicaNames.Read(name), kind, place);
            }
            else
            {
                syntax.Other();
            }
        }
        if (!hasGraph)
            throw place.Error("<SimpleComponent> has no <Graph>. Add one, or delete the component.");
    }

    private void ReadGraph(string name, AutomatonKind? kind, Place place)
    {
        if (kind is null)
        {
            Component.SkipProperty(xml, name, place);
            return;
        }
        var component = new Component(name, kind.Value, place);
        bool marks = new GraphReader(xml, syntax, events, component).Read();
        mentionsMarking |= marks;
        automata.Add(component.Build(markAll: !marks));
    }
}
