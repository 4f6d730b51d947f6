using System.Globalization;
using System.Text;

namespace Redoubt.Formats.Documents;

/// <summary>Spells names in JSON and YAML.</summary>
internal static class Quoting
{
    /// <summary>
    /// A double-quoted string that means the same in both. A JSON encoder would not do: YAML has no surrogate escapes.
    /// </summary>
    public static string Always(string name)
    {
        var text = new StringBuilder("\"", name.Length + 2);
        foreach (char c in name)
        {
            if (c is '"' or '\\')
                text.Append('\\').Append(c);
            else if (char.IsControl(c) || c is '\u2028' or '\u2029' or '\uFEFF' or >= '\uFFFE')
                text.Append(CultureInfo.InvariantCulture, $"\\u{(int)c:X4}");
            else
                text.Append(c);
        }
        return text.Append('"').ToString();
    }

    /// <summary>A YAML scalar, bare only where other YAML readers would keep its spelling too.</summary>
    public static string WhereNeeded(string name)
    {
        bool word = name.Length > 0 && char.IsAsciiLetter(name[0]) && name.All(c => char.IsAsciiLetterOrDigit(c) || c == '_')
            && name.ToUpperInvariant() is not ("Y" or "N" or "YES" or "NO" or "ON" or "OFF" or "TRUE" or "FALSE" or "NULL");
        bool number = name is "0" or [not '0', ..] && name.All(char.IsAsciiDigit);
        return word || number ? name : Always(name);
    }
}
