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
var runs = new Option<int?>("--runs") { Description = "Runs of each row. Default: 3; for a folder, 1.", Recursive = true };
var limit = new Option<int?>("--time-limit")
{
    Description = $"Seconds for one run. Default: 300; for a folder, {FolderSuite.DefaultSeconds}.",
    Recursive = true,
};
var redoubt = new Option<string>("--redoubt")
{
    Description = "The executable to measure. Default: the one built with this.",
    Recursive = true,
};
var place = new Argument<string>("folder") { Description = "Where the models are." };
var filter =
    new Option<string[]>("--filter") { Description = "Only cases whose file and command contain this. May be repeated." };
var large = new Command("large", $"Run the cases of a folder's {LargeSuite.Cases}, and check the answers.") { place, filter };
var folder =
    new Command("folder", "Synthesise every model under a folder with no attacker, and count those decided.") { place, filter };
var name = new Argument<string>("name") { Description = string.Join(", ", Family.All.SelectMany(family => family.Patterns)) };
var file = new Argument<string>("file") { Description = "The .json file to write." };
var generate = new Command("generate", "Write one problem.") { name, file };
var maps = new Argument<string[]>("maps") { Description = "Road maps.", Arity = ArgumentArity.OneOrMore };
var routes = new Command("routes", "Plan seeded trips on road maps.") { maps };
var root = new RootCommand("Measure redoubt on generated problems.")
{
    names, runs, limit, redoubt, large, folder, generate, routes,
    new Command("micro", "Measure the inner loops with BenchmarkDotNet."),
};

generate.SetAction(parsed => ProblemFile.Save(Family.Generate(parsed.GetRequiredValue(name)), parsed.GetRequiredValue(file)));
routes.SetAction(parsed => RouteBenchmark.Print(Console.Out, parsed.GetRequiredValue(maps)));
root.SetAction(parsed => Measure(parsed, Suite.Select(parsed.GetValue(names) is { Length: > 0 } given ? given : ["targets"])));
large.SetAction(parsed =>
    LargeSuite.Read(parsed.GetRequiredValue(place), parsed.GetValue(filter) ?? [], Peer.Present().ContainsKey(Peer.Escet))
        is { } suite
        ? Measure(parsed, [suite])
        : Skip(Path.Combine(parsed.GetRequiredValue(place), LargeSuite.Cases)));
folder.SetAction(parsed => FolderSuite.Read(parsed.GetRequiredValue(place), parsed.GetValue(filter) ?? []) is { } suite
    ? Measure(parsed, [suite], defaultRuns: 1, FolderSuite.DefaultSeconds)
    : Skip(parsed.GetRequiredValue(place)));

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

int Measure(ParseResult parsed, List<Suite> suites, int defaultRuns = 3, int defaultSeconds = 300)
{
    (int count, int seconds) = (parsed.GetValue(runs) ?? defaultRuns, parsed.GetValue(limit) ?? defaultSeconds);
    if (count < 1 || seconds is < 1 or > 86_400)
        throw new BenchException("--runs must be at least 1, and --time-limit from 1 to 86400.");
    using var runner =
        new Runner(parsed.GetValue(redoubt) ?? Runner.BuiltRedoubt, count, TimeSpan.FromSeconds(seconds), Peer.Present());
    return Report.Print(Console.Out, runner, suites) ? 0 : 1;
}

static int Skip(string path)
{
    Console.WriteLine($"Skipped: {path} is not there.");
    return 0;
}
