using System.Globalization;
using System.IO.Compression;
using Redoubt.Formats;
using Redoubt.Formats.Text;
using Redoubt.Roads.Maps;

namespace Redoubt.Roads.Reading;

/// <summary>OpenStreetMap's XML. OsmSharp reads it too, but passes over what it cannot parse and knows no line numbers.</summary>
internal sealed class OsmXmlReader(XmlCursor xml)
{
    private readonly OsmTags tags = new();
    private readonly List<long> nodes = [];
    private readonly List<Member> members = [];

    public static MapDraft Read(string path, bool isCompressed, Action<string> note)
    {
        TextFile file = isCompressed ? Decompress(path) : TextFile.Read(path);
        foreach (string warning in file.Warnings)
            note(warning);
        using var xml = new XmlCursor(file, "export the map again");
        return new OsmXmlReader(xml).Read();
    }

    private static TextFile Decompress(string path)
    {
        ArraySegment<byte> bytes = TextFile.ReadBytes(path);
        try
        {
            using var stream =
                new GZipStream(new MemoryStream(bytes.Array!, bytes.Offset, bytes.Count), CompressionMode.Decompress);
            return TextFile.Decode(path, TextFile.ReadBytes(stream, path));
        }
        catch (InvalidDataException e)
        {
            throw new Place(path)
                .Error("This is not a whole gzip file. Download it again, or drop the .gz if it is plain text.", e);
        }
    }

    private MapDraft Read()
    {
        xml.MoveToRoot();
        if (xml.Element != "osm")
        {
            throw xml.Place.Error(
                $"Found {Phrases.Quote(xml.Element)} where <osm> should be. Export the map as OpenStreetMap XML.");
        }

        foreach (string element in xml.Children())
        {
            // Editors keep what was deleted, and flag it.
            if (element is "node" or "way" or "relation" && xml["action"] != "delete" && xml["visible"] != "false")
                ReadObject(element);
            else
                xml.Skip();
        }
        xml.Finish();
        return tags.Draft;
    }

    private void ReadObject(string element)
    {
        long id = Id("id");
        GeoPoint point = element != "node" ? default
            : GeoPoint.Parse(xml.Require("lat"), xml.Require("lon"))
                ?? throw xml.Place.Error($"Node {id} is not on Earth. Give 'lat' from -90 to 90 and 'lon' from -180 to 180.");
        tags.Clear();
        nodes.Clear();
        members.Clear();
        foreach (string child in xml.Children())
        {
            if (child == "tag")
                tags.Add(xml.Require("k"), xml.Require("v"));
            else if (child == "nd")
                nodes.Add(Id("ref"));
            else if (child == "member")
                members.Add(new(xml.Require("type") == "node", Id("ref"), xml["role"] ?? ""));
            xml.Skip();
        }
        if (element == "node")
            tags.AddNode(id, point);
        else if (element == "way")
            tags.AddWay(id, [.. nodes]);
        else
            tags.AddRelation(members);
    }

    private long Id(string attribute) => long.TryParse(xml.Require(attribute),
        NumberStyles.Integer, CultureInfo.InvariantCulture, out long id)
        ? id
        : throw xml.Place.Error($"'{attribute}' is {Phrases.Quote(xml[attribute])}. Write a whole number.");
}
