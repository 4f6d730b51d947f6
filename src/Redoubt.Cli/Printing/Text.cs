using System.Globalization;
using System.Numerics;
using Redoubt.Automata;

namespace Redoubt.Cli.Printing;

/// <summary>Small pieces of plain output.</summary>
internal static class Text
{
    /// <summary>A number with its noun, as in "1 state" and "1,024 states".</summary>
    public static string Count(long number, string noun) =>
        string.Create(CultureInfo.InvariantCulture, $"{number:N0} {noun}{(number == 1 ? "" : "s")}");

    /// <summary>The same, rounded as in "5.9e24 states" where the digits would be too many to read.</summary>
    public static string Count(BigInteger number, string noun) => number < 1_000_000_000_000_000
        ? Count((long)number, noun)
        : $"{number.ToString("e1", CultureInfo.InvariantCulture).Replace("+00", "").Replace("+0", "").Replace("+", "")} {noun}s";

    public static string Size(ExactSize size) => $"{Count(size.States, "state")}, {Count(size.Transitions, "transition")}";

    public static string Size(AutomatonSize size) => $"{Count(size.States, "state")}, {Count(size.Transitions, "transition")}";

    /// <summary>Names with commas between them, cut short after <paramref name="most"/>.</summary>
    public static string List(IReadOnlyCollection<string> names, int most = 8) => names.Count <= most
        ? string.Join(", ", names)
        : $"{string.Join(", ", names.Take(most - 1))} and {names.Count - most + 1} more";

    /// <summary>
    /// The name of an enum's value as files, options and JSON write it: <c>InsertDelete</c> is "insert-delete".
    /// </summary>
    public static string Keyword(Enum value) =>
        string.Concat(value.ToString().Select((c, index) => index > 0 && char.IsUpper(c) ? $"-{c}" : $"{c}")).ToLowerInvariant();
}
