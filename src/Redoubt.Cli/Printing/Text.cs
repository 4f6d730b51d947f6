using System.Globalization;
using System.Text;
using Redoubt.Automata;

namespace Redoubt.Cli.Printing;

/// <summary>Small pieces of plain output.</summary>
internal static class Text
{
    /// <summary>Spells out whatever a terminal would obey or hide: controls, line breaks, bidi overrides and the like.</summary>
    public static string Escape(string text)
    {
        if (text.All(c => c is >= ' ' and <= '~'))
            return text;
        var escaped = new StringBuilder();
        foreach (Rune rune in text.EnumerateRunes())
        {
            bool hidden = Rune.GetUnicodeCategory(rune) is UnicodeCategory.Control or UnicodeCategory.Format
                or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator;
            escaped.Append(rune.Value switch
            {
                '\n' => @"\n",
                '\r' => @"\r",
                '\t' => @"\t",
                _ when !hidden => rune.ToString(),
                <= char.MaxValue => $@"\u{rune.Value:X4}",
                _ => $@"\U{rune.Value:X8}",
            });
        }
        return escaped.ToString();
    }

    /// <summary>A number with its noun, as in "1 state" and "1,024 states".</summary>
    public static string Count(long number, string noun) =>
        string.Create(CultureInfo.InvariantCulture, $"{number:N0} {noun}{(number == 1 ? "" : "s")}");

    public static string Size(AutomatonSize size) => $"{Count(size.States, "state")}, {Count(size.Transitions, "transition")}";

    /// <summary>Names with commas between them, cut short after <paramref name="most"/>.</summary>
    public static string List(IReadOnlyCollection<string> names, int most = 8) => names.Count <= most
        ? string.Join(", ", names)
        : $"{string.Join(", ", names.Take(most - 1))} and {names.Count - most + 1} more";

    /// <summary>The name of an enum's value as files, options and JSON write it: <c>InsertDelete</c> is "insert-delete".</summary>
    public static string Keyword(Enum value) =>
        string.Concat(value.ToString().Select((c, index) => index > 0 && char.IsUpper(c) ? $"-{c}" : $"{c}")).ToLowerInvariant();
}
