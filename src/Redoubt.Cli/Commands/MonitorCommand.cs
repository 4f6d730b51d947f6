using System.CommandLine;
using Redoubt.Cli.Options;
using Redoubt.Cli.Printing;
using Redoubt.Formats;
using Redoubt.Formats.Text;
using Redoubt.Problems;
using Redoubt.Runtime;

namespace Redoubt.Cli.Commands;

internal sealed class MonitorCommand : RedoubtCommand
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(20);

    private readonly Argument<string> log =
        new("log") { Description = "Reports, one on each line. Default: standard input.", Arity = ArgumentArity.ZeroOrOne };
    private readonly Option<bool> follow = Values.Flag("--follow", "At the end of the log, wait for more.");
    private readonly Option<bool> quiet = Values.Flag("--quiet", "Print only the outcome, not each pattern.");
    private readonly ProblemOptions input;
    private readonly Option<bool> json = JsonOption();

    public MonitorCommand()
        : base("monitor", "Run a supervisor on reports as they come: print what to enable and to issue, and stop at the alarm.")
    {
        Add(follow);
        Add(quiet);
        input = new ProblemOptions(this, supervised: true) { TakesLoneSupervisor = true };
        Add(log);
        Add(json);
    }

    public override string Examples => """
        Examples:
          redoubt monitor problem.yaml --supervisor supervisor.json < reports.txt
          redoubt monitor problem.yaml plant.log --follow --quiet

        Exit codes: 0 no alarm, 1 alarm, 2 bad input.
        """;

    public override ExitCode Run(ParseResult parsed, Session session)
    {
        string? path = parsed.GetValue(log) is not (null or "-") ? Values.Path(parsed, log) : null;
        bool follows = parsed.GetValue(follow), asJson = parsed.GetValue(json);
        if (follows && path is null)
            throw new UsageException("--follow needs a log file. Standard input is read until it is closed anyway.");
        Problem problem = input.Load(parsed, session);
        using Stream? file = path is null ? null : TextFile.Open(path);
        var runtime = SupervisorRuntime.Start(problem, session.Cancellation);
        if (runtime.StartEvents is [var example, ..])
        {
            session.Note(
                $"The plant has several initial states, so the first line must say which it is in, such as '{example}'.");
        }

        var report = new MonitorReport(runtime, session, showsPatterns: !asJson && !parsed.GetValue(quiet));
        var source = new Place(path ?? "standard input");
        var reader = new LogReader(source.File, buffer => Read(file ?? session.InputBytes, source, buffer, follows, session));
        try
        {
            while (reader.Next(out ReadOnlySpan<char> line) && Feed(line.Trim(), reader, runtime, report))
            {
            }
        }
        catch (OperationCanceledException)
        {
            // Ctrl-C is the usual way to end a live run.
        }
        catch (ProblemException)
        {
            // Whoever acts on the patterns must not go on with the last one.
            if (!asJson)
                session.Print("ALARM: the input is not understood.");
            if (!asJson && runtime.Table.Trips)
                session.Print(MonitorReport.Trip(runtime));
            session.Output.Flush();
            throw;
        }
        if (asJson)
            Json.Print(session, report.WriteJson);
        else
            report.PrintOutcome();
        return runtime.Alarm ? ExitCode.No : ExitCode.Yes;
    }

    private static int Read(Stream stream, Place source, Memory<byte> buffer, bool follows, Session session)
    {
        session.Output.Flush();
        if (session.OutputIsAbandoned())
            throw new IOException("Nothing reads it any more");
        try
        {
            while (true)
            {
                // A console's read cannot be cancelled, but the wait for it can.
                int count = stream.ReadAsync(buffer).AsTask().WaitAsync(session.Cancellation).GetAwaiter().GetResult();
                if (count > 0 || !follows)
                    return count;
                if (stream.CanSeek && !IsStillAt(stream, source.File))
                {
                    throw source.Error(
                        "The log was cut or replaced, so reports may be lost. Start again from the plant's initial state.");
                }

                Task.Delay(PollInterval, session.Cancellation).GetAwaiter().GetResult();
            }
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw source.Error($"It cannot be read: {e.Message.TrimEnd('.')}. Check where the reports come from.", e);
        }
    }

    // A log only grows, so the file now at its path has a length between two readings of the open one's.
    private static bool IsStillAt(Stream log, string path)
    {
        using Stream current = TextFile.Open(path);
        var (before, now, after) = (log.Length, current.Length, log.Length);
        return log.Position <= before && before <= now && now <= after;
    }

    // A line is one report if it is a name, and otherwise a comment or several reports. Returns false on the alarm.
    private static bool Feed(ReadOnlySpan<char> line, LogReader reader, SupervisorRuntime runtime, MonitorReport report)
    {
        if (line.IsEmpty)
            return true;
        if (runtime.Find(line) is >= 0 and int whole)
            return report.Take(whole, reader.Number);
        foreach (Range range in (line[0] == '#' ? [] : line).SplitAny(" \t,"))
        {
            if (line[range] is not { IsEmpty: false } word)
                continue;
            if (runtime.Find(word) is not (>= 0 and int e))
            {
                throw reader.Error(
                    $"Unknown event {Formats.Text.Phrases.Quote(word)}. {Spelling.Suggest(word.ToString(), runtime.Events)}");
            }

            if (!report.Take(e, reader.Number))
                return false;
        }
        return true;
    }
}
