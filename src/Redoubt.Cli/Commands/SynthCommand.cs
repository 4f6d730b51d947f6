using System.CommandLine;
using Redoubt.Cli.Options;
using Redoubt.Cli.Printing;
using Redoubt.Formats;
using Redoubt.Problems;
using Redoubt.Synthesis;

namespace Redoubt.Cli.Commands;

internal sealed class SynthCommand : RedoubtCommand
{
    private readonly OutputOption output;
    private readonly Option<bool> any = Values.Flag("--any", "Stop at the first solution, however little it allows.");
    private readonly Option<string[]> prefer =
        ProblemOptions.List("--prefer", "events", "Events that win a conflict, the most wanted first.");
    private readonly ProblemOptions input;
    private readonly LimitOptions limits;
    private readonly Option<bool> json = JsonOption();

    public SynthCommand()
        : base("synth", "Find a resilient nonblocking supervisor that allows as much as possible, or prove that there is none.")
    {
        output = new OutputOption(this, $"Save the supervisor: {OutputOption.AutomatonFormats}.", AutomatonFile.CheckWritable);
        Add(any);
        Add(prefer);
        input = new ProblemOptions(this, supervised: false);
        limits = new LimitOptions(this);
        Add(json);
    }

    public override string Examples => """
        Lists take commas, and their options can be repeated.

        Examples:
          redoubt synth problem.yaml --out supervisor.json
          redoubt synth plant.fsm --damage 5 --compromised a,b --time-limit 2m

        Exit codes: 0 found, 1 none exists, 2 bad input, 3 unknown.
        """;

    public override ExitCode Run(ParseResult parsed, Session session)
    {
        SynthesisOptions options = limits.Read<SynthesisOptions>(parsed) with { Any = parsed.GetValue(any) };
        Problem problem = input.Load(parsed, session);
        string? path = output.Read(parsed, input);
        if (ProblemOptions.Given(parsed, prefer) is { } preferred)
            options = options with { Prefer = [.. EventLists.Resolve(preferred, problem, prefer.Name)] };

        SynthesisResult result =
            session.Watch(progress => Synthesiser.Synthesise(problem, options with { Progress = progress }, session.Cancellation));
        if (path is not null && result.Supervisor is { } supervisor)
            AutomatonFile.Save(supervisor, path, problem, session.Note);
        else
            OutputOption.NoteUnwritten(path, session);

        if (parsed.GetValue(json))
            Json.Print(session, writer => SynthesisReport.WriteJson(writer, result));
        else
            SynthesisReport.Print(session, problem, options, result, path);
        return result.Verdict switch
        {
            SynthesisVerdict.Found => ExitCode.Yes,
            SynthesisVerdict.None => ExitCode.No,
            _ => ExitCode.Unknown,
        };
    }
}
