using System.Globalization;
using Redoubt.Formats.Text;

namespace Redoubt.Formats.Supremica;

/// <summary>
/// Reads the names and constants of a module, and gathers the features that would need Supremica's compiler. Reading goes on
/// past those, so that one error can name them all.
/// </summary>
internal sealed class ModuleSyntax(XmlCursor xml)
{
    /// <summary>
    /// The most that arrays and groups may add to what a file spells out, so that a small file cannot fill the memory.
    /// </summary>
    public const int MostExpanded = 20_000_000;

    private readonly OrderedDictionary<string, Place> unsupported = [];
    private long expanded;

    /// <summary>The error that names every unsupported feature met so far, or null.</summary>
    public InputException? Refusal => unsupported.Count == 0 ? null : unsupported.GetAt(0).Value.Error(
        $"The module uses what is not supported: {string.Join(", ", unsupported.Select(use => $"{use.Key} (line {use.Value.Line})"))}. "
        + "Open it in Supremica's Analyzer, which turns it into plain automata, and export those as XML.");

    public bool Refused => unsupported.Count > 0;

    public static bool IsIdentifier(string element) =>
        element is "SimpleIdentifier" or "IndexedIdentifier" or "QualifiedIdentifier";

    /// <summary>Records a feature, and passes over the current element.</summary>
    public void Refuse(string feature)
    {
        unsupported.TryAdd(feature, xml.Place);
        xml.Skip();
    }

    /// <summary>Deals with an element that the caller has no use for. Only layout and annotations are harmless.</summary>
    public void Other()
    {
        string element = xml.Element;
        if (element is "Comment" or "AttributeMap" || element.EndsWith("Geometry", StringComparison.Ordinal))
        {
            xml.Skip();
            return;
        }
        Refuse(element switch
        {
            "VariableComponent" => "variables",
            "Instance" => "instances of other modules",
            "ConstantAlias" => "named constants",
            "EventAlias" => "event aliases",
            _ when element.StartsWith("Foreach", StringComparison.Ordinal) => "foreach blocks",
            _ when element.StartsWith("Conditional", StringComparison.Ordinal) => "conditional blocks",
            _ => throw xml.Unexpected(),
        });
    }

    public void Expand(long count, Place place)
    {
        if ((expanded += count) > MostExpanded)
        {
            throw place.Error(
                "Event arrays and group nodes stand for more than 20 million transitions, the most that can be read. Split the model.");
        }
    }

    /// <summary>The current identifier as Supremica prints it, such as <c>robot[1].start</c>.</summary>
    public string Identifier()
    {
        if (xml.Element == "SimpleIdentifier")
            return xml.Require("Name");
        if (xml.Element == "IndexedIdentifier")
            return xml.Require("Name") + string.Concat(xml.Children().Select(_ => $"[{Index()}]"));
        return string.Join('.', xml.Children().Select(child => IsIdentifier(child) ? Identifier() : throw xml.Unexpected()));
    }

    /// <summary>The indices that the current range stands for.</summary>
    public List<string> Range(int most)
    {
        Place place = xml.Place;
        if (xml.Element == "EnumSetExpression")
            return [.. xml.Children().Select(_ => Index())];
        if (xml.Element != "BinaryExpression" || xml["Operator"] != "..")
            Refuse("computed ranges");
        else if (xml.Children().Select(_ => Integer("computed ranges")).ToList() is not [int low, int high])
            throw place.Error("A range needs two whole numbers. Write it as in 1..3.");
        else
            return [.. Enumerable.Range(low, (int)Math.Clamp((long)high - low + 1, 0, most)).Select(Print)];
        return [];
    }

    /// <summary>Whether the current guard holds. Only constants are known: ESCET blocks an event with the guard 0.</summary>
    public bool Guard()
    {
        switch (xml.Element, xml["Value"] ?? xml["Name"])
        {
            case ("IntConstant", "0") or ("SimpleIdentifier", "false"):
                return false;
            case ("IntConstant", "1") or ("SimpleIdentifier", "true"):
                return true;
            default:
                Refuse("guards");
                return false;
        }
    }

    private static string Print(int number) => number.ToString(CultureInfo.InvariantCulture);

    // Nothing that could give a name a value is supported, so a name here is a member of an enumeration.
    private string Index() =>
        xml.Element == "SimpleIdentifier" ? xml.Require("Name") : Print(Integer("computed indices"));

    private int Integer(string otherwise)
    {
        if (xml.Element != "IntConstant")
        {
            Refuse(otherwise);
            return 0;
        }
        return int.TryParse(xml.Require("Value"), NumberStyles.Integer, CultureInfo.InvariantCulture, out int value)
            ? value
            : throw xml.Place.Error($"{Phrases.Quote(xml.Require("Value"))} is not a whole number of 32 bits. Correct it.");
    }
}
