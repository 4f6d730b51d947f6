using System.Globalization;
using System.Text;

namespace Redoubt.Formats.Text;

/// <summary>Keeps users' names from acting on whatever shows them.</summary>
internal static class Visible
{
    /// <summary>
    /// Spells out whatever a terminal would obey or hide, or XML refuse: controls, line breaks, bidi overrides and the like.
    /// </summary>
    public static string Escape(string text)
    {
        if (text.All(c => c is >= ' ' and <= '~'))
            return text;
        var escaped = new StringBuilder();
        foreach (Rune rune in text.EnumerateRunes())
        {
            bool hidden = Rune.GetUnicodeCategory(rune) is UnicodeCategory.Control or UnicodeCategory.Format
                or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator || rune.Value is 0xFFFE or 0xFFFF;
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
}
