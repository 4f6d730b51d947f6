using System.CommandLine;
using Redoubt.Automata;
using Redoubt.Formats;
using Redoubt.Problems;

namespace Redoubt.Cli.Options;

/// <summary>The option <c>--attacker</c>.</summary>
internal sealed class AttackerOption
{
    private readonly Option<string> file;

    public AttackerOption(Command command, string description) =>
        command.Add(file = new("--attacker") { HelpName = "file", Description = description });

    public bool IsGiven(ParseResult parsed) => parsed.GetValue(file) is not null;

    public Transducer? Load(ParseResult parsed, Problem problem, Session session) => parsed.GetValue(file) switch
    {
        null => null,
        "" => throw new UsageException("--attacker needs the name of a file."),
        var path => AttackerFile.Load(path, problem, session.Note),
    };
}
