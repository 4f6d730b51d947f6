using System.Globalization;

namespace Redoubt.Roads.Output;

/// <summary>One line of turn-by-turn text, with the place where it applies and the way until the next.</summary>
internal sealed record Direction(string Text, GeoPoint Point, double Metres);

/// <summary>Turns a route into words. A roundabout is one line, and so is a run of junctions straight along one street.</summary>
internal static class Directions
{
    private static readonly string[] Compass =
        ["north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"];

    public static string Length(double metres) => string.Create(CultureInfo.InvariantCulture, $"{metres:N0} m");

    public static IEnumerable<Direction> Of(Route route)
    {
        var legs = route.Legs;
        for (int first = 0, end; first < legs.Length; first = end)
        {
            int last = first;
            while (first > 0 && legs[last].IsRoundabout && last + 1 < legs.Length)
                last++;
            end = last + 1;
            while (end < legs.Length && legs[end] is { Manoeuvre: "straight", Fork: null, IsRoundabout: false } next
                && next.Street == legs[last].Street
                && !legs[last].IsRoundabout)
            {
                end++;
            }
            string street = legs[last].Street is { } name ? $" {(first == 0 ? "on" : "onto")} {name}" : "";
            string what = first == 0 ? $"Head {Compass[((int)Math.Round(legs[0].Heading / 45) + 8) % 8]}{street}"
                : legs[last].IsRoundabout ? "Enter the roundabout"
                : last > first
                    ? $"At the roundabout take exit {legs[(first + 1)..(last + 1)].Count(leg => leg.PassesExit)}{street}"
                : Turn(legs[first]) + street;
            string then =
                (end - last - 1) switch
                {
                    0 => "",
                    1 => ", then straight on at 1 junction",
                    var count => $", then straight on at {count} junctions"
                };
            yield return new(what + then, legs[first].Points[0], legs[first..end].Sum(leg => leg.Metres));
        }
    }

    private static string Turn(Leg leg) =>
        (leg.Manoeuvre[0] switch { 'l' => "Turn left", 'r' => "Turn right", _ => "Go straight" })
            + (leg.Fork is null ? "" : $" ({leg.Fork} exit)");
}
