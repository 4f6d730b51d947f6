namespace Redoubt.Bench.Suites;

/// <summary>Plants unlike those with a target, so that a gain which suits only those shows up as such.</summary>
internal static class FamilySuite
{
    public static Suite Suite { get; } = new("families",
    [
        new("philosophers-12"),
        new("philosophers-30-three-seats"),
        new("tower-50"),
        new("valves-15"),
        new("breakers-10-insert", "none"),
        new("breakers-1-bound-50"),
        new("breakers-6-bound-50"),
        new("yard-60"),
        new("yard-60", Command: "synth --any"),
        new("sorter-5000"),
    ]);
}
