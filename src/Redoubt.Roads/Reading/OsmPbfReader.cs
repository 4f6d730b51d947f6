using OsmSharp;
using OsmSharp.Streams;
using Redoubt.Formats;
using Redoubt.Formats.Text;
using Redoubt.Roads.Maps;

namespace Redoubt.Roads.Reading;

/// <summary>OpenStreetMap's binary format.</summary>
internal static class OsmPbfReader
{
    public static MapDraft Read(string path)
    {
        ArraySegment<byte> bytes = TextFile.ReadBytes(path);
        var tags = new OsmTags();
        try
        {
            using var source = new PBFOsmStreamSource(new MemoryStream(bytes.Array!, bytes.Offset, bytes.Count, writable: false));
            foreach (OsmGeo item in source)
                Add(item, tags);
        }
        // OsmSharp reports a damaged file by whatever its decoding trips over.
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            throw new Place(path).Error("This is not a whole OpenStreetMap PBF file. Download or export it again.", e);
        }
        return tags.Draft;
    }

    private static void Add(OsmGeo item, OsmTags tags)
    {
        tags.Clear();
        foreach (var tag in item.Tags?.AsEnumerable() ?? [])
            tags.Add(tag.Key, tag.Value);
        switch (item)
        {
            case Node { Id: { } id, Latitude: { } latitude, Longitude: { } longitude }:
                tags.AddNode(
                    id, new GeoPoint(latitude, longitude) is { IsValid: true } point ? point : throw new InvalidDataException());
                break;
            case OsmSharp.Way { Id: { } id, Nodes: { } nodes }:
                tags.AddWay(id, nodes);
                break;
            case Relation { Members: { } members }:
                tags.AddRelation(
                    [.. members.Select(member => new Member(member.Type == OsmGeoType.Node, member.Id, member.Role))]);
                break;
        }
    }
}
