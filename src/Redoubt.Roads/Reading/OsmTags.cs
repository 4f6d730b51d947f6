using Redoubt.Roads.Maps;

namespace Redoubt.Roads.Reading;

/// <summary>A member of an OpenStreetMap relation.</summary>
internal readonly record struct Member(bool IsNode, long Id, string Role);

/// <summary>
/// What OpenStreetMap's tags mean for a private car. Both readers collect an object's tags here and then add the object.
/// </summary>
internal sealed class OsmTags
{
    // The most specific comes first, and decides.
    private static readonly string[] AccessKeys = ["motorcar", "motor_vehicle", "vehicle", "access"];

    private readonly Dictionary<string, string> tags = [];

    public MapDraft Draft { get; } = new() { IsOpenStreetMap = true };

    private string? this[string key] => tags.GetValueOrDefault(key);

    public void Clear() => tags.Clear();

    public void Add(string key, string value) => tags[key] = value;

    public void AddNode(long id, GeoPoint point)
    {
        Draft.Nodes[id] = point;
        if (this["barrier"] is { } barrier && !(IsAccessible() ?? IsPassable(barrier)))
            Draft.Barriers.Add(id);
    }

    public void AddWay(long id, long[] nodes)
    {
        bool forCars = this["highway"] is "motorway" or "trunk" or "primary" or "secondary" or "tertiary" or "unclassified"
            or "residential" or "living_street" or "service" or "road"
            or "motorway_link" or "trunk_link" or "primary_link" or "secondary_link" or "tertiary_link";
        if (!forCars || nodes.Length < 2 || this["area"] == "yes")
            return;
        bool isRoundabout = this["junction"] is "roundabout" or "circular";
        var (forward, backward) = (this["oneway:motorcar"] ?? this["oneway:motor_vehicle"] ?? this["oneway"]) switch
        {
            "yes" or "true" or "1" => (true, false),
            "-1" or "reverse" => (false, true),
            "no" or "false" or "0" or "alternating" => (true, true),
            // Its direction depends on the time of day.
            "reversible" => (false, false),
            _ => (true, !isRoundabout && this["highway"] != "motorway"),
        };
        forward &= IsAccessible(":forward") != false;
        backward &= IsAccessible(":backward") != false;
        if (forward || backward)
            Draft.Ways.Add(new(id, nodes, forward, backward, this["name"] ?? this["ref"], isRoundabout));
    }

    public void AddRelation(IReadOnlyList<Member> members)
    {
        string? kind = this["restriction:motorcar"] ?? this["restriction:motor_vehicle"] ?? this["restriction"];
        bool exempt = this["except"]?.Split(';').Any(value => value.Trim() is "motorcar" or "motor_vehicle") ?? false;
        if (exempt || this["type"] is not ("restriction" or "restriction:motorcar")
            || kind?.Split('_')[0] is not ("no" or "only"))
        {
            return;
        }

        if (kind.EndsWith("_on_red", StringComparison.Ordinal))
            return;
        IEnumerable<long> Ids(string role, bool nodes) =>
            members.Where(m => m.Role == role && m.IsNode == nodes).Select(m => m.Id);
        long[] viaWays = [.. Ids("via", nodes: false)];
        long? viaNode = viaWays.Length == 0 && Ids("via", nodes: true).ToArray() is [var node] ? node : null;
        Draft.Restrictions.AddRange(
            from entry in Ids("from", nodes: false)
            from exit in Ids("to", nodes: false)
            select new Restriction(entry, viaNode, viaWays, exit, IsOnly: kind.StartsWith('o')));
    }

    private static bool IsPassable(string barrier) => barrier is "no" or "gate" or "lift_gate" or "swing_gate" or "sliding_gate"
        or "toll_booth" or "border_control" or "cattle_grid" or "entrance" or "sally_port" or "height_restrictor" or "kerb";

    // Null where the tags do not say.
    private bool? IsAccessible(string direction = "") =>
        AccessKeys.Select(key => this[key + direction] ?? this[key]).FirstOrDefault(value => value is not null)?.Split(';')
            .Any(value =>
            value.Trim() is not ("no" or "private" or "agricultural" or "forestry" or "emergency" or "psv" or "bus" or "military" or "delivery"));
}
