using System.CommandLine;
using Redoubt.Cli.Options;
using Redoubt.Cli.Printing;
using Redoubt.Paper;
using Redoubt.Problems;
using Redoubt.Synthesis;

namespace Redoubt.Cli.Commands;

internal sealed class PaperCommand : RedoubtCommand
{
    private readonly Option<string> output = Values.Word("--out", "folder", "Write each stage there, as JSON and as DOT.");
    private readonly ProblemOptions input;
    private readonly LimitOptions limits;
    private readonly Option<bool> json = JsonOption();

    public PaperCommand()
        : base("paper", "Build the paper's construction as printed on a small plant, and compare its answer with the engine's.")
    {
        Add(output);
        input = new ProblemOptions(this, supervised: true) { SupervisorIsOptional = true };
        limits = new LimitOptions(this);
        Add(json);
    }

    public override string Examples => """
        The printed construction is for study: it is not exact, and takes small plants only. Use 'synth' for answers.

        Examples:
          redoubt paper examples/example-2.yaml --out stages
          dot -Tsvg stages/omega.dot -o omega.svg

        Exit codes: 0 found and certified, 1 none or rejected by the checker, 2 bad input or too large, 3 unknown.
        """;

    public override ExitCode Run(ParseResult parsed, Session session)
    {
        RunOptions options = limits.Read<RunOptions>(parsed);
        Problem problem = input.Load(parsed, session);
        string? folder = parsed.GetValue(output);
        if (folder is not null)
        {
            StageFiles.CheckWritable(folder);
            foreach (string path in StageFiles.Paths(folder))
                OutputOption.UnlessRead(path, input.FilesRead);
        }

        PaperRun run =
            session.Watch(progress => PaperRun.Of(problem, options with { Progress = progress }, session.Cancellation));
        if (folder is not null)
            StageFiles.Save(run, problem, folder, session);
        if (parsed.GetValue(json))
            Json.Print(session, writer => PaperReport.WriteJson(writer, run));
        else
            PaperReport.Print(session, run, folder);
        return (run.Verdict, run.Certified) switch
        {
            (_, true) => ExitCode.Yes,
            (_, false) or (SynthesisVerdict.None, _) => ExitCode.No,
            _ => ExitCode.Unknown,
        };
    }
}
