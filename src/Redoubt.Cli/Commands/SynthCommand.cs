using System.CommandLine;
using Redoubt.Cli.Options;
using Redoubt.Cli.Printing;
using Redoubt.Formats;
using Redoubt.Problems;
using Redoubt.Synthesis;

namespace Redoubt.Cli.Commands;

internal sealed class SynthCommand : RedoubtCommand
{
    private readonly Option<string> output =
        new("--out") { HelpName = "file", Description = "Save the supervisor: .json, .yaml or .fsm." };
    private readonly Option<bool> any = new("--any")
    {
        Description = "Stop at the first solution, however little it allows.",
        Arity = ArgumentArity.Zero,
    };

    private readonly Option<string[]> prefer =
        ProblemOptions.List("--prefer", "events", "Events that win a conflict, the most wanted first.");
    private readonly ProblemOptions input;
    private readonly LimitOptions limits;
    private readonly Option<bool> json = JsonOption();

    public SynthCommand()
        : base("synth", "Find a resilient nonblocking supervisor that allows as much as possible, or prove that there is none.")
    {
        Add(output);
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
        string? path = parsed.GetValue(output);
        if (path is not null)
            CheckOutput(path, input.Path(parsed));
        Problem problem = input.Load(parsed, session);
        if (ProblemOptions.Given(parsed, prefer) is { } preferred)
            options = options with { Prefer = [.. EventLists.Resolve(preferred, problem, prefer.Name)] };

        SynthesisResult result =
            session.Watch(progress => Synthesiser.Synthesise(problem, options with { Progress = progress }, session.Cancellation));
        if (path is not null && result.Supervisor is { } supervisor)
            AutomatonFile.Save(supervisor, path, problem, session.Note);
        else if (File.Exists(path))
            session.Note($"{path} is left as it was; it is not an answer to this problem.");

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

    private static void CheckOutput(string path, string problemPath)
    {
        if (path.Length == 0)
            throw new UsageException("--out needs the name of a file.");
        AutomatonFile.CheckWritable(path);
        if (Path.GetFullPath(path) == Path.GetFullPath(problemPath))
            throw new UsageException($"--out would replace the problem file, {path}. Choose another name.");
    }
}
