using System.Globalization;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text;
using Redoubt.Formats;
using Redoubt.Formats.Text;

namespace Redoubt.Reports;

/// <summary>
/// HTML or SVG. It is written as an interpolated string whose literal parts are markup and whose strings are always text, so no
/// name can be left unescaped by mistake.
/// </summary>
[InterpolatedStringHandler]
internal sealed class Markup(int literalLength = 0, int formattedCount = 0)
{
    private readonly StringBuilder text = new(literalLength + 8 * formattedCount);

    public static Markup Empty => new();

    public static Markup Of(Markup markup) => markup;

    /// <summary>A style sheet or script that is built into this assembly.</summary>
    public static Markup Resource(string name)
    {
        using var reader = new StreamReader(typeof(Markup).Assembly.GetManifestResourceStream(name)!);
        var markup = new Markup();
        markup.AppendLiteral(reader.ReadToEnd());
        return markup;
    }

    public void AppendLiteral(string literal) => text.Append(literal);

    public void AppendFormatted(string? value) => text.Append(WebUtility.HtmlEncode(Visible.Escape(value ?? "")));

    public void AppendFormatted(double value) => text.Append(CultureInfo.InvariantCulture, $"{value:0.#}");

    public void AppendFormatted(Markup? markup) => text.Append(markup?.text);

    public void AppendFormatted(IEnumerable<Markup> items)
    {
        foreach (Markup item in items)
            text.Append(item.text);
    }

    /// <summary>Appends a line.</summary>
    public void Add(Markup line) => text.Append(line.text).Append('\n');

    /// <exception cref="InputException">The file cannot be written.</exception>
    public void Save(string path) => AtomicFile.Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(ToString())));

    public override string ToString() => text.ToString();
}
