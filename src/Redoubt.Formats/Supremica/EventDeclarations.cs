using Redoubt.Formats.Models;
using Redoubt.Formats.Text;
using Redoubt.Problems;

namespace Redoubt.Formats.Supremica;

/// <summary>The events and propositions of a module, by the labels that stand for them.</summary>
internal sealed class EventDeclarations(XmlCursor xml, ModuleSyntax syntax)
{
    /// <summary>Bounds the characters in the names of all members of arrays, and so their number.</summary>
    private const int MostSpelt = 10_000_000;

    // An array, or a row of one, stands for all of its members. A proposition stands for null.
    private readonly Dictionary<string, List<string>?> labels = [];
    private readonly OrderedDictionary<string, EventFlags> flags = [];
    private long spelt;

    public IReadOnlyList<EventFlags> Flags => [.. flags.Values];

    /// <summary>The events that a label stands for, or null for a proposition.</summary>
    public List<string>? Resolve(string label, Place place) =>
        labels.TryGetValue(label, out List<string>? events) || label is SupremicaNames.Accepting or SupremicaNames.Forbidden
            ? events
            : throw place.Error(
                $"Event {Phrases.Quote(label)} is not declared in the EventDeclList above. {Spelling.Suggest(label, labels.Keys)}");

    /// <summary>Reads the current EventDecl.</summary>
    public void Read()
    {
        Place place = xml.Place;
        xml.Expect("Name", "Kind", "Observable", "Scope");
        string? name = xml["Name"];
        bool? observable = xml.Flag("Observable");
        bool? controllable = xml.Require("Kind") switch
        {
            "CONTROLLABLE" => true,
            "UNCONTROLLABLE" => false,
            "PROPOSITION" => null,
            var other => throw place.Error($"Unknown kind of event {Phrases.Quote(other)}. "
                + "Write CONTROLLABLE, UNCONTROLLABLE or PROPOSITION."),
        };
        List<List<string>> ranges = [];
        foreach (string child in xml.Children())
        {
            if (name is null && ModuleSyntax.IsIdentifier(child))
                name = syntax.Identifier();
            else if (child == "RangeList")
                ranges.AddRange(xml.Children().Select(_ => Spend(syntax.Range(MostSpelt / 3), place)));
            else
                syntax.Other();
        }
        if (name is null)
            throw place.Error("<EventDecl> has no attribute 'Name'. Add it.");
        if (ranges.Count > XmlCursor.MostDepth)
            throw TooLarge(place);
        var observed = new Flag(observable ?? true, observable is not null);
        Declare(name, ranges, controllable is bool value ? new(name, new(value, true), observed, place) : null, place);
    }

    private static InputException TooLarge(Place place) =>
        place.Error(
            "The event arrays are too large: their names would take more than 10 million characters. Narrow their ranges.");

    private List<string> Spend(List<string> names, Place place) =>
        (spelt += names.Sum(name => name.Length + 2L)) > MostSpelt ? throw TooLarge(place) : names;

    private List<string> Declare(string label, List<List<string>> ranges, EventFlags? kind, Place place)
    {
        List<string> members = [];
        if (ranges is [var indices, .. var rest])
        {
            foreach (string index in indices)
                members.AddRange(Declare(Spend([$"{label}[{index}]"], place)[0], rest, kind, place));
        }
        else if (kind is not null)
        {
            members.Add(SupremicaNames.Read(label));
            if (!flags.TryAdd(members[0], kind with { Name = members[0] }))
                throw Twice(label, place);
        }
        return labels.TryAdd(label, kind is null ? null : members) || (kind is null && labels[label] is null)
            ? members
            : throw Twice(label, place);
    }

    private static InputException Twice(string label, Place place) =>
        place.Error($"Event {Phrases.Quote(label)} is declared twice. Remove one declaration.");
}
