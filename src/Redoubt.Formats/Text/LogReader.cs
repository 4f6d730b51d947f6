using System.Text;

namespace Redoubt.Formats.Text;

/// <summary>
/// The lines of a stream, each as soon as it has come, with nothing allocated for it. A <see cref="StreamReader"/> may wait for
/// more input while it holds whole lines. The text is UTF-8, or UTF-16 with a byte-order mark.
/// </summary>
/// <param name="name">What messages call the stream.</param>
/// <param name="read">Waits for some bytes and returns their number; zero is the end.</param>
internal sealed class LogReader(string name, Func<Memory<byte>, int> read)
{
    private const int Chunk = 1 << 16, LongestLine = 1 << 20;

    private readonly byte[] bytes = new byte[Chunk];
    private readonly char[] text = new char[LongestLine + 2 * Chunk];
    private Decoder? decoder;
    private int start, end;
    private bool hasEnded, afterReturn;

    /// <summary>The number of the last line given, from one.</summary>
    public long Number { get; private set; }

    public InputException Error(string message) => new Place($"{name}:{Number}").Error(message);

    /// <summary>The next line, valid until the next call.</summary>
    public bool Next(out ReadOnlySpan<char> line)
    {
        while (true)
        {
            if (afterReturn && start < end)
                (start, afterReturn) = (text[start] == '\n' ? start + 1 : start, false);
            line = text.AsSpan(start..end);
            int length = line.IndexOfAny('\n', '\r');
            if (length >= 0 || (hasEnded && !line.IsEmpty))
            {
                afterReturn = length >= 0 && line[length] == '\r';
                line = length >= 0 ? line[..length] : line;
                start = Math.Min(end, start + line.Length + 1);
                Number++;
                return true;
            }
            if (hasEnded)
                return false;
            Fill();
        }
    }

    private void Fill()
    {
        if (end - start > LongestLine)
        {
            Number++;
            throw Error("The line is longer than a million characters. Write one report on each line.");
        }
        text.AsSpan(start..end).CopyTo(text);
        (start, end) = (0, end - start);
        int count = read(bytes);
        if (decoder is null && count == 1 && bytes[0] >= 0xFE)
            count += read(bytes.AsMemory(1));
        decoder ??= (bytes.AsSpan(0, count) switch
        {
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            _ => Encoding.UTF8,
        }).GetDecoder();
        hasEnded = count == 0;
        end += decoder.GetChars(bytes.AsSpan(0, count), text.AsSpan(end), flush: hasEnded);
        if (Number == 0 && end > 0 && text[0] == '\uFEFF')
            start = 1;
    }
}
