namespace Redoubt.Roads.Maps;

/// <summary>
/// A place where a car's arrival is reported. It is named by its OpenStreetMap id, or as a network file names it.
/// </summary>
internal sealed record Junction(string Name, GeoPoint Point, bool IsBarrier);

/// <summary>One direction of the street between two neighbouring junctions.</summary>
internal sealed record Link(int From, int To, Polyline Course, double Metres, string? Street, bool IsRoundabout)
{
    /// <summary>The link that covers the same street the other way, or -1.</summary>
    public int Reverse { get; set; } = -1;

    /// <summary>The stretch between two places on its course.</summary>
    public Link Part(double from, double to) =>
        this with { Course = Course.Part(from, to), Metres = Course.Metres == 0 ? Metres : Metres * (to - from) / Course.Metres };
}

/// <summary>A manoeuvre, numbered as in <see cref="Manoeuvres"/>, and the road that it leads onto.</summary>
internal readonly record struct Turn(int Manoeuvre, int Road);

/// <summary>
/// A link and the turns at its end, by ascending manoeuvre. A restriction that spans several links makes the turns depend on
/// where the car came from, and the link then has a road for each case.
/// </summary>
internal sealed record Road(int Link, Turn[] Turns);
