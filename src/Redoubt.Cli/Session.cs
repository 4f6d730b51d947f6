using Redoubt.Cli.Printing;
using Redoubt.Formats.Text;

namespace Redoubt.Cli;

/// <summary>All that a command knows of the process around it, so that tests can run one in-process.</summary>
internal sealed record Session(TextReader Input, TextWriter Output, TextWriter Error)
{
    /// <summary>Whether <see cref="Error"/> is a terminal, where a line can be rewritten.</summary>
    public bool ShowsProgress { get; init; }

    /// <summary>Whether <see cref="Input"/> is a terminal, where somebody waits for a prompt.</summary>
    public bool Prompts { get; init; }

    public bool ShowsStackTraces { get; init; }

    public CancellationToken Cancellation { get; init; }

    /// <summary>Prints one line of plain output. Escaping it here, whole, leaves no name to be forgotten.</summary>
    public void Print(string line = "") => Output.WriteLine(Visible.Escape(line));

    public void Note(string message) => Error.WriteLine($"note: {Visible.Escape(message)}");

    /// <summary>Reports a mistake that does not end the command at once, after the output that came before it.</summary>
    public void Complain(string message)
    {
        Output.Flush();
        Error.WriteLine($"error: {Visible.Escape(message)}");
    }

    /// <summary>Runs a computation under a live progress line, which is gone again when this returns.</summary>
    public T Watch<T>(Func<IProgress<RunProgress>?, T> computation)
    {
        using ProgressLine? line = ShowsProgress ? new ProgressLine(Error) : null;
        return computation(line);
    }
}
