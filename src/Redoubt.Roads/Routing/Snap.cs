using System.Globalization;
using Redoubt.Roads.Maps;

namespace Redoubt.Roads.Routing;

/// <summary>A place on the map: a junction, or else some way along a link and its reverse.</summary>
internal readonly record struct Snap(GeoPoint Point, int Junction, int Link = -1, double Along = 0)
{
    /// <summary>A point further than this from every road is more likely a slip, such as swapped coordinates, than a wish.</summary>
    public const double FarthestMetres = 500;

    private const double JunctionMetres = 5;

    /// <exception cref="ProblemException">The point is far off the map.</exception>
    public static Snap ToRoad(RoadMap map, GeoPoint point, string what, double reach = 0)
    {
        RequireValid(point, what);
        (int Link, double Along, double Distance) best = (-1, 0, double.PositiveInfinity);
        for (int link = 0; link < map.Links.Length; link++)
        {
            if (map.Links[link].Reverse < link && map.Links[link].Course.Nearest(point) is var (along, distance) && distance < best.Distance)
                best = (link, along, distance);
        }
        Link nearest = map.Links[best.Link];
        GeoPoint foot = nearest.Course.At(best.Along);
        RequireNear(map, point, point.MetresTo(foot) - reach, what, "road");
        double rest = nearest.Course.Metres - best.Along;
        int end = best.Along <= rest ? nearest.From : nearest.To;
        return Math.Min(best.Along, rest) <= JunctionMetres ? new(map.Junctions[end].Point, end) : new(foot, -1, best.Link, best.Along);
    }

    /// <exception cref="ProblemException">The point is far off the map.</exception>
    public static Snap ToJunction(RoadMap map, GeoPoint point, string what)
    {
        RequireValid(point, what);
        var (number, junction) = map.Junctions.Index().MinBy(entry => point.MetresTo(entry.Item.Point));
        RequireNear(map, point, point.MetresTo(junction.Point), what, "junction");
        return new(junction.Point, number);
    }

    /// <summary>How far along a link this place is, if it lies on it or at its end; otherwise null.</summary>
    public double? On(RoadMap map, int link) =>
        Junction >= 0 ? (map.Links[link].To == Junction ? map.Links[link].Course.Metres : null)
        : link == Link ? Along
        : link == map.Links[Link].Reverse ? map.Links[link].Course.Metres - Along
        : null;

    private static void RequireValid(GeoPoint point, string what)
    {
        if (!point.IsValid)
            throw new ProblemException($"{what} {point} is not on Earth. Give a latitude from -90 to 90, then a longitude from -180 to 180.");
    }

    private static void RequireNear(RoadMap map, GeoPoint point, double metres, string what, string goal)
    {
        if (metres <= FarthestMetres)
            return;
        var (north, east) = (map.Junctions.Select(j => j.Point.Latitude), map.Junctions.Select(j => j.Point.Longitude));
        throw new ProblemException(string.Create(CultureInfo.InvariantCulture,
            $"{what} {point} is off the map, {metres / 1000:0.0} km from the nearest {goal}. The map spans latitudes {north.Min():0.0000} "
            + $"to {north.Max():0.0000} and longitudes {east.Min():0.0000} to {east.Max():0.0000}; give the latitude first."));
    }
}
