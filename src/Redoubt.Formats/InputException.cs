namespace Redoubt.Formats;

/// <summary>A file cannot be read or written, or is not valid. The message reads <c>path:12: cause. What to do.</c></summary>
public sealed class InputException : ProblemException
{
    internal InputException(string file, int? line, string message, Exception? cause = null)
        : base($"{new Place(file, line)}: {message}", cause)
    {
        File = file;
        Line = line;
    }

    /// <summary>The path of the file at fault.</summary>
    public string File { get; }

    /// <summary>The line at fault, counted from one, or null where the fault has no line.</summary>
    public int? Line { get; }
}
