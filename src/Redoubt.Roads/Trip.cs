using System.Collections.Immutable;

namespace Redoubt.Roads;

/// <summary>A journey to plan. Points snap to the nearest road.</summary>
public sealed record Trip
{
    /// <summary>Where the car stands. It can set out in any direction that the road allows.</summary>
    public required GeoPoint From { get; init; }

    /// <summary>Where it must arrive.</summary>
    public required GeoPoint To { get; init; }

    /// <summary>Where a spoofer wants it.</summary>
    public ImmutableArray<Trap> Traps { get; init; } = [];

    /// <summary>
    /// Junctions with a beacon, whose report can be neither hidden nor forged. Each snaps to the nearest junction.
    /// </summary>
    public ImmutableArray<GeoPoint> Trusted { get; init; } = [];

    /// <summary>The most reports that the spoofer sends for one real arrival.</summary>
    public int Bound { get; init; } = 2;
}

/// <summary>A place that the car must never be led to.</summary>
/// <param name="Centre">The place.</param>
/// <param name="Radius">In metres. Every road that comes this close is in the trap, and the nearest road always is.</param>
public readonly record struct Trap(GeoPoint Centre, double Radius = 0);
