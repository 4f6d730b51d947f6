using System.CommandLine;
using System.Diagnostics;
using Redoubt.Advice;
using Redoubt.Cli.Options;
using Redoubt.Cli.Printing;
using Redoubt.Problems;

namespace Redoubt.Cli.Commands;

internal sealed class MarginCommand : RedoubtCommand
{
    private readonly Option<bool> any =
        Values.Flag("--any", "Ask only that some resilient supervisor exists, whatever the problem's own.");
    private readonly ExplainOption explain;
    private readonly ProblemOptions input;
    private readonly LimitOptions limits;
    private readonly Option<bool> json = JsonOption();

    public MarginCommand()
        : base("margin",
            "Find the largest bound that the given supervisor withstands or, without one, for which a solution exists.")
    {
        Add(any);
        explain = new ExplainOption(this, "cautions");
        input = new ProblemOptions(this, supervised: true) { SupervisorIsOptional = true };
        limits = new LimitOptions(this, choosesEngine: true);
        Add(json);
    }

    public override string Examples => """
        Examples:
          redoubt margin problem.yaml
          redoubt margin problem.yaml --supervisor supervisor.json

        Exit codes: 0 some bound is withstood, 1 none is, 2 bad input, 3 unknown.
        """;

    public override ExitCode Run(ParseResult parsed, Session session)
    {
        RunOptions options = limits.Read<RunOptions>(parsed);
        Effort? effort = explain.Read(parsed);
        Problem problem = input.Load(parsed, session);
        problem = parsed.GetValue(any) ? problem with { Supervisor = [], Rules = null } : problem;
        long started = Stopwatch.GetTimestamp();
        MarginResult result =
            session.Watch(progress => Advisor.Margin(problem, options with { Progress = progress }, session.Cancellation));
        Cautions cautions = ExplainOption.Cautions(effort, options, started, session,
            (work, cancellation) => Cautions.OfMargin(problem, result, work, cancellation));
        if (parsed.GetValue(json))
            Json.Print(session, writer => MarginReport.WriteJson(writer, result, cautions));
        else
            MarginReport.Print(session, problem, result, cautions);
        return result.Verdict switch
        {
            MarginVerdict.Found or MarginVerdict.Any => ExitCode.Yes,
            MarginVerdict.None => ExitCode.No,
            _ => ExitCode.Unknown,
        };
    }
}
