using System.Text;

namespace Redoubt.Formats.Text;

/// <summary>Hands out the lines of a file that are not blank, with no string per line.</summary>
internal sealed class LineReader(TextFile file)
{
    private char[] buffer = new char[256];
    private int offset, length, passed;

    /// <summary>The current line. It holds until the next call of <see cref="Next"/>.</summary>
    public ReadOnlySpan<char> Line => buffer.AsSpan(0, length);

    /// <summary>The number of the last line handed out.</summary>
    public int Number { get; private set; } = 1;

    public Place Place => new(file.Path, Number);

    public bool Next()
    {
        while (offset < file.Bytes.Count)
        {
            ReadOnlySpan<byte> rest = file.Bytes.AsSpan(offset);
            int end = rest.IndexOf((byte)'\n') is >= 0 and int found ? found : rest.Length;
            offset += end + 1;
            passed++;
            if (end > buffer.Length)
                buffer = new char[end];
            length = Encoding.UTF8.GetChars(rest[..end], buffer);
            if (!Line.IsWhiteSpace())
            {
                Number = passed;
                return true;
            }
        }
        return false;
    }
}
