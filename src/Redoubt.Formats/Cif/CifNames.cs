using System.Buffers;
using System.Collections.Frozen;
using System.Globalization;
using System.Text;
using Redoubt.Formats.Text;

namespace Redoubt.Formats.Cif;

/// <summary>
/// CIF's identifiers, and a reversible spelling of other names as identifiers: a prefix for the name's role, then its letters
/// and digits as they are, an underscore doubled, and any other byte of UTF-8 as an underscore and two hexadecimal digits.
/// </summary>
internal static class CifNames
{
    // One prefix for each role, since an event, an automaton and a state may share a name here but not in CIF.
    public const string Event = "__e_", Automaton = "__a_", State = "__s_", Variable = "__v_", Literal = "__l_";

    // Several invariants may share a name here, so a number follows this prefix.
    private const string Invariant = "__i";

    public static readonly SearchValues<char> Letters =
        SearchValues.Create("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_");

    /// <summary>The keywords that the reader has to tell from names.</summary>
    public static readonly FrozenSet<string> Keywords = Words(
        "alg alphabet and automaton bool const cont controllable def dict disables disc dist div do edge elif else end enum "
        + "equation event false func goto group if import in initial input int invariant list location marked mod monitor "
        + "namespace needs not now or plant print printfile real requirement self set string sub supervisor svgcopy svgfile "
        + "svgin svgmove svgout switch tau time true tuple type uncontrollable urgent void when");

    private static readonly FrozenSet<string> OtherKeywords = Words(
        "abs acos acosh any asin asinh atan atanh attr bernoulli beta binomial break case cbrt ceil constant continue cos cosh "
        + "del der empty erlang exp exponential file final floor fmt for gamma geometric id ln log lognormal max min normal "
        + "poisson pop post pow pre random return round sample scale sign sin sinh size sqrt tan tanh text to triangle uniform "
        + "value weibull while");

    /// <summary>Whether a name is an identifier that reads back as itself.</summary>
    public static bool IsPlain(string name) =>
        name.Length > 0 && !char.IsAsciiDigit(name[0]) && !name.AsSpan().ContainsAnyExcept(Letters)
        && Decode(Event, name) == name && Decode(Automaton, name) == name && Decode(State, name) == name
        && Decode(Variable, name) == name && Decode(Literal, name) == name && SharedName(name) is null;

    /// <summary>An identifier for one of the invariants that have this name.</summary>
    public static string EncodeShared(string name, int number) => Encode($"{Invariant}{number}_", name);

    /// <summary>The name that <see cref="EncodeShared"/> spells in this way, or null.</summary>
    public static string? SharedName(string text) =>
        text.StartsWith(Invariant, StringComparison.Ordinal)
        && text.AsSpan(Invariant.Length).IndexOfAnyExceptInRange('0', '9') is > 0 and int digits
        && text[Invariant.Length + digits] == '_'
        && Decode(text[..(Invariant.Length + digits + 1)], text) is var name && name != text
            ? name
            : null;

    public static string Escape(string identifier) =>
        Keywords.Contains(identifier) || OtherKeywords.Contains(identifier) ? "$" + identifier : identifier;

    public static string Encode(string prefix, string name)
    {
        var text = new StringBuilder(prefix);
        foreach (byte next in Utf8Output.Encode(name))
        {
            if (next == '_')
                text.Append("__");
            else if (char.IsAsciiLetterOrDigit((char)next))
                text.Append((char)next);
            else
                text.Append(CultureInfo.InvariantCulture, $"_{next:X2}");
        }
        return text.ToString();
    }

    /// <summary>The name that <see cref="Encode"/> spells in just this way, or else the text itself.</summary>
    public static string Decode(string prefix, string text)
    {
        if (!text.StartsWith(prefix, StringComparison.Ordinal))
            return text;
        List<byte> bytes = [];
        for (int at = prefix.Length; at < text.Length; at++)
        {
            byte next = (byte)text[at];
            if (next == '_' && at + 2 < text.Length
                && byte.TryParse(
                    text.AsSpan(at + 1, 2), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out byte coded))
            {
                (next, at) = (coded, at + 2);
            }
            else if (next == '_')
            {
                at++;
            }
            bytes.Add(next);
        }
        string name = Encoding.UTF8.GetString([.. bytes]);
        return Encode(prefix, name) == text ? name : text;
    }

    private static FrozenSet<string> Words(string words) => words.Split(' ').ToFrozenSet(StringComparer.Ordinal);
}
