using System.CommandLine;
using Redoubt.Automata;
using Redoubt.Certification;
using Redoubt.Cli.Options;
using Redoubt.Cli.Printing;
using Redoubt.Problems;

namespace Redoubt.Cli.Commands;

internal sealed class CheckCommand : RedoubtCommand
{
    private readonly Option<string> pairs = Values.Word("--pairs", "k", "List the k shortest risky pairs. Default: 1.");
    private readonly AttackerOption attacker;
    private readonly ProblemOptions input;
    private readonly LimitOptions limits;
    private readonly AnswerOptions answer;

    public CheckCommand()
        : base("check", "Decide whether a given supervisor is resilient, and show a shortest attack if it is not.")
    {
        Add(pairs);
        attacker = new AttackerOption(this, "Judge this one attacker: its bounds, its covertness and its grade.");
        input = new ProblemOptions(this, supervised: true);
        limits = new LimitOptions(this, choosesEngine: true);
        answer = new AnswerOptions(this);
    }

    public override string Examples => """
        Lists take commas, and their options can be repeated.

        Examples:
          redoubt check problem.yaml
          redoubt check plant.fsm --supervisor supervisor.fsm --damage 5 --compromised a,b --bound 2
          redoubt check problem.yaml --attacker attacker.json
          redoubt check plant.cif --supervisor rules.json --compromised none --engine symbolic

        Exit codes: 0 resilient, 1 attackable, 2 bad input, 3 unknown.
        """;

    public override ExitCode Run(ParseResult parsed, Session session)
    {
        int? count = Values.Number(parsed, pairs, 1, int.MaxValue);
        if (count is not null && attacker.IsGiven(parsed))
            throw new UsageException("--pairs ranges over every attacker, and --attacker judges one. Give one of them.");
        CheckOptions options = limits.Read<CheckOptions>(parsed) with { Pairs = count ?? 1 };
        if (options.Engine == Engine.Symbolic && attacker.IsGiven(parsed))
        {
            throw new UsageException(
                "The symbolic engine does not judge a given attacker. Drop --attacker, or use --engine explicit.");
        }
        Problem problem = input.Load(parsed, session);
        answer.Read(parsed, input.FilesRead);
        if (attacker.Load(parsed, problem, session) is { } given)
            return Judge(problem, given, options, session);

        CheckResult result =
            session.Watch(progress => Checker.Check(problem, options with { Progress = progress }, session.Cancellation));
        return answer.Give(
            session, problem, to => CheckReport.Print(to, problem, result, options.Pairs),
            writer => CheckReport.WriteJson(writer, result, listsPairs: count is not null), Exit(result.Verdict));
    }

    private ExitCode Judge(Problem problem, Transducer given, RunOptions options, Session session)
    {
        AttackerCheckResult result =
            session.Watch(
                progress => Checker.CheckAttacker(problem, given, options with { Progress = progress }, session.Cancellation));
        return answer.Give(
            session, problem, to => AttackerCheckReport.Print(to, problem, result),
            writer => AttackerCheckReport.WriteJson(writer, result), Exit(AttackerCheckReport.Verdict(result)));
    }

    private static ExitCode Exit(CheckVerdict verdict) => verdict switch
    {
        CheckVerdict.Resilient => ExitCode.Yes,
        CheckVerdict.Attackable => ExitCode.No,
        _ => ExitCode.Unknown,
    };
}
