using System.CommandLine;
using Redoubt.Certification;
using Redoubt.Cli.Options;
using Redoubt.Cli.Printing;
using Redoubt.Problems;

namespace Redoubt.Cli.Commands;

internal sealed class CheckCommand : RedoubtCommand
{
    private readonly ProblemOptions input;
    private readonly LimitOptions limits;
    private readonly Option<bool> json = JsonOption();

    public CheckCommand()
        : base("check", "Decide whether a given supervisor is resilient, and show a shortest attack if it is not.")
    {
        input = new ProblemOptions(this, supervised: true);
        limits = new LimitOptions(this);
        Add(json);
    }

    public override string Examples => """
        Lists take commas, and their options can be repeated.

        Examples:
          redoubt check problem.yaml
          redoubt check plant.fsm --supervisor supervisor.fsm --damage 5 --compromised a,b --bound 2

        Exit codes: 0 resilient, 1 attackable, 2 bad input, 3 unknown.
        """;

    public override ExitCode Run(ParseResult parsed, Session session)
    {
        CheckOptions options = limits.Read<CheckOptions>(parsed);
        Problem problem = input.Load(parsed, session);
        CheckResult result =
            session.Watch(progress => Checker.Check(problem, options with { Progress = progress }, session.Cancellation));
        if (parsed.GetValue(json))
            Json.Print(session, writer => CheckReport.WriteJson(writer, result));
        else
            CheckReport.Print(session, problem, result);
        return result.Verdict switch
        {
            CheckVerdict.Resilient => ExitCode.Yes,
            CheckVerdict.Attackable => ExitCode.No,
            _ => ExitCode.Unknown,
        };
    }
}
