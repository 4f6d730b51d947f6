using System.Text.Json;
using Redoubt.Synthesis;

namespace Redoubt.Cli.Printing;

/// <summary>What kept a synthesis on a large plant from the symbolic engine.</summary>
internal static class HindranceReport
{
    public static void WriteJson(Utf8JsonWriter writer, Hindrance? given) => writer.WriteObject("hindrance", given, hindrance =>
    {
        writer.WriteString("cause", hindrance.Cause);
        writer.WriteString("remedy", hindrance.Remedy);
    });

    public static void Print(Session session, Hindrance? hindrance)
    {
        if (hindrance is not null)
            session.Print($"The plant is large, and the engine for large plants cannot handle {hindrance.Cause}.");
    }

    /// <summary>What to try next, as a clause.</summary>
    public static string Remedy(Hindrance hindrance, Limit? limit) =>
        $"{char.ToLowerInvariant(hindrance.Remedy[0])}{hindrance.Remedy[1..]}; or "
        + (limit == Limit.Scale ? "search regardless with --engine explicit" : Phrases.Remedy(limit));
}
