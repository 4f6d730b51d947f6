using System.CommandLine;
using Redoubt;
using Redoubt.Bench;
using Redoubt.Bench.Families;
using Redoubt.Bench.Micro;
using Redoubt.Bench.Running;
using Redoubt.Bench.Suites;
using Redoubt.Formats;

// BenchmarkDotNet has a command line of its own.
if (args is ["micro", .. var rest])
    return MicroBenchmarks.Run(rest);

var names = new Argument<string[]>("names")
{
    Description = $"Suites ({string.Join(", ", Suite.All.Select(suite => suite.Name))}) or problems. Default: targets.",
};
var runs = new Option<int>("--runs") { Description = "Runs of each row.", DefaultValueFactory = _ => 3 };
var limit = new Option<int>("--time-limit") { Description = "Seconds for one run.", DefaultValueFactory = _ => 300 };
var redoubt = new Option<string>("--redoubt") { Description = "The executable to measure. Default: the one built with this." };
var name = new Argument<string>("name") { Description = string.Join(", ", Family.All.SelectMany(family => family.Patterns)) };
var file = new Argument<string>("file") { Description = "The .json file to write." };
var generate = new Command("generate", "Write one problem.") { name, file };
var maps = new Argument<string[]>("maps") { Description = "Road maps.", Arity = ArgumentArity.OneOrMore };
var routes = new Command("routes", "Plan seeded trips on road maps.") { maps };
var root = new RootCommand("Measure redoubt on generated problems.")
{
    names, runs, limit, redoubt, generate, routes, new Command("micro", "Measure the inner loops with BenchmarkDotNet."),
};

generate.SetAction(parsed => ProblemFile.Save(Family.Generate(parsed.GetRequiredValue(name)), parsed.GetRequiredValue(file)));
routes.SetAction(parsed => RouteBenchmark.Print(Console.Out, parsed.GetRequiredValue(maps)));
root.SetAction(parsed =>
{
    if (parsed.GetValue(runs) < 1 || parsed.GetValue(limit) is < 1 or > 86_400)
        throw new BenchException("--runs must be at least 1, and --time-limit from 1 to 86400.");
    List<Suite> suites = Suite.Select(parsed.GetValue(names) is { Length: > 0 } given ? given : ["targets"]);
    string program = parsed.GetValue(redoubt) ?? Runner.BuiltRedoubt;
    using var runner = new Runner(program, parsed.GetValue(runs), TimeSpan.FromSeconds(parsed.GetValue(limit)), Peer.Present());
    return Report.Print(Console.Out, runner, suites) ? 0 : 1;
});

try
{
    ParseResult parsed = root.Parse(args);
    int exit = parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
    return parsed.Errors.Count > 0 ? 2 : exit;
}
catch (Exception error) when (error is BenchException or ProblemException)
{
    Console.Error.WriteLine(error.Message);
    return 2;
}
