using System.Text.RegularExpressions;

namespace Redoubt.Formats.Supremica;

/// <summary>
/// Names as attribute values. Supremica opens files with names that its editor would not accept, so they are written as they
/// are. Only a character that XML cannot hold, or that would make a name reserved, becomes an escape such as <c>:U001B:</c>.
/// </summary>
internal static partial class SupremicaNames
{
    public const string Accepting = ":accepting";
    public const string Forbidden = ":forbidden";

    /// <summary>The name, fit to stand between double quotes.</summary>
    public static string Spell(string name) => Special().Replace(name, found => found.Value[0] switch
    {
        '&' => "&amp;",
        '<' => "&lt;",
        '>' => "&gt;",
        '"' => "&quot;",
        '\t' => "&#9;",
        '\n' => "&#10;",
        '\r' => "&#13;",
        var other => $":U{(int)other:X4}:",
    });

    /// <summary>The name that an attribute's value stands for.</summary>
    public static string Read(string value) => value.Contains(":U", StringComparison.Ordinal)
        ? Escape().Replace(value, found => char.ConvertFromUtf32(Convert.ToInt32(found.Value[2..6], 16)))
        : value;

    [GeneratedRegex(@"\A[a-zA-Z:_][a-zA-Z0-9:_]*\z")]
    public static partial Regex Identifier();

    [GeneratedRegex(@"[&<>""\x00-\x1F\uFFFE\uFFFF]|:(?=U[0-9A-F]{4})|\A:(?=(?:accepting|forbidden)\z)")]
    private static partial Regex Special();

    [GeneratedRegex(":U(?:00[01][0-9A-F]|003A|FFF[EF]):")]
    private static partial Regex Escape();
}
