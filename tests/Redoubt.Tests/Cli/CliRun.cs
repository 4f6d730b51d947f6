using System.Text.Json;
using Redoubt.Cli;

namespace Redoubt.Tests.Cli;

/// <summary>What one in-process run of <c>redoubt</c> gave.</summary>
internal sealed record CliRun(int Exit, string Output, string Error)
{
    public JsonElement Json => JsonElement.Parse(Output);

    public string[] Lines => Output.Split(Environment.NewLine);

    /// <summary>A member of the JSON output, as text.</summary>
    public string this[string name] => Json.GetProperty(name).ToString();

    public static CliRun Of(params string[] args) => With(session => session, args);

    public static CliRun With(Func<Session, Session> change, params string[] args)
    {
        using StringWriter output = new(), error = new();
        int exit = App.Run(args, change(new Session(TextReader.Null, output, error)));
        return new CliRun(exit, output.ToString(), error.ToString());
    }
}
