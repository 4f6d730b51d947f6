using System.Text;
using Redoubt.Formats;
using Redoubt.Problems;
using Redoubt.Runtime;
using Redoubt.Tests.Cli;
using Redoubt.Tests.Support;

namespace Redoubt.Tests.Runtime;

/// <summary>
/// Compiles exported code, feeds it random reports, and compares its alarm and its enabled and forced events with the runtime's.
/// </summary>
public sealed class ExportTests : IDisposable
{
    private const int Reset = -2;

    private static readonly Problem[] Problems =
    [
        Hostile.Problem, .. Enumerable.Range(0, 40).Select(RandomProblems.Supervised),
        .. Enumerable.Range(0, 30).Select(RandomForcing.Supervised),
    ];

    private readonly ScratchFolder folder = new();
    private readonly StringBuilder expected = new();

    public void Dispose() => folder.Dispose();

    [FactWith(Tools.CCompiler)]
    public void TheCAgreesWithTheRuntime()
    {
        string[] sources = [.. Problems.Select((problem, n) => Export(problem, $"s{n}.c"))];
        string main = string.Concat(Problems.Select((_, n) => $"#include \"s{n}.h\"\n"))
            + Program(Problems.Select((problem, n) => Loop(
            problem, n, $"s{n}_supervisor s;",
            $"if (r == {Reset}) s{n}_reset(&s); else if (s{n}_report(&s, r) == s{n}_alarm(&s)) return 1;",
            $"s{n}_alarm(&s)", $"s{n}_enabled(&s, e)", $"s{n}_forcing(&s)", $"s{n}_must_issue(&s, e)"))
            .Append("puts(s0_event_name(1));"));
        Assert.Equal($"{expected}{Hostile.Code}\n",
            Compile(main, ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Wconversion", "-Werror", .. sources]));
        Assert.All(["\n!F", "\n.F"], forcing => Assert.Contains(forcing, $"{expected}", StringComparison.Ordinal));
    }

    // MATIEC is the compiler of Beremiz and OpenPLC. It translates to C, and has its library in the folder of its executable.
    [FactWith(Tools.Matiec, Tools.CCompiler)]
    public void TheStructuredTextAgreesWithTheRuntime()
    {
        string compiler = Tools.Find(Tools.Matiec)!, library = Path.Combine(Path.GetDirectoryName(compiler)!, "lib");
        string blocks =
            folder.Write("all.st", string.Concat(Problems.Select((problem, n) => File.ReadAllText(Export(problem, $"s{n}.st")))));
        Tools.Run(compiler, "-I", library, "-T", folder.PathOf(""), blocks);
        string main = "#include \"POUS.h\"\n#include \"POUS.c\"\nTIME __CURRENT_TIME;\n"
            + Program(Problems.Select((problem, n) => Loop(
            problem, n, $"static FB_S{n} s; FB_S{n}_init__(&s, 0);",
            $"s.RESTART.value = r == {Reset}; s.NEWREPORT.value = r != {Reset}; s.REPORT.value = r; FB_S{n}_body__(&s);",
            "s.ALARM.value", "s.ENABLED.value.table[e]", "s.FORCING.value", "s.MUSTISSUE.value.table[e]")));
        Assert.Equal($"{expected}", Compile(main, ["-w", "-I", Path.Combine(library, "C"), "-lm"]));
    }

    [Fact]
    public void TheVerdictHeadsTheCode()
    {
        Assert.Equal(0, CliRun.Of("export", Folders.Example("tank"), "--out", folder.PathOf("old.st")).Exit);
        Assert.Contains("attackable", File.ReadLines(folder.PathOf("old.st")).ElementAt(1), StringComparison.Ordinal);
        CliRun.Of("export", Folders.Example("tank"), "--protected", "dose", "--out", folder.PathOf("new.st"));
        Assert.Contains("is resilient", File.ReadLines(folder.PathOf("new.st")).ElementAt(1), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--compromised dose --model insert-delete", "Attacker: inserts and deletes reports of dose at any time.")]
    [InlineData("--compromised dose --bound 3", "Attacker: rewrites dose into at most 3 reports.")]
    [InlineData("--compromised none", "only while nobody attacks")]
    public void TheCodeStatesItsAttacker(string flags, string text)
    {
        foreach (var (output, read) in new[] { ("t.c", "t.h"), ("t.st", "t.st") })
        {
            CliRun.Of(["export", Folders.Example("tank"), "--out", folder.PathOf(output), .. flags.Split(' ')]);
            Assert.Contains(text, File.ReadAllText(folder.PathOf(read)), StringComparison.Ordinal);
        }
    }

    [Fact]
    public void NoConstantPassesForAnotherEvents()
    {
        Export(Hostile.Problem, "s.c");
        string header = File.ReadAllText(folder.PathOf("s.h"));
        Assert.Contains("S_E_A_B_NO2 = 2, /* a b: controllable */", header, StringComparison.Ordinal);
        Assert.Contains("S_E_A_B_NO3 = 3, /* A-B: controllable */", header, StringComparison.Ordinal);
    }

    [Fact]
    public void AHeaderOfTheUsersOwnIsNotReplaced()
    {
        string header = folder.Write("tank.h", "int mine;");
        Assert.Equal(2, CliRun.Of("export", Folders.Example("tank"), "--out", folder.PathOf("tank.c")).Exit);
        Assert.Equal("int mine;", File.ReadAllText(header));
        File.Delete(header);
        Assert.Equal([0, 0], Enumerable.Range(0, 2).Select(
            _ => CliRun.Of("export", Folders.Example("tank"), "--out", folder.PathOf("tank.c")).Exit));
    }

    private static string Program(IEnumerable<string> blocks) =>
        $"#include <stdio.h>\nint main(void) {{\n{string.Join('\n', blocks)}\nreturn 0; }}\n";

    private string Export(Problem problem, string name)
    {
        ProblemFile.Save(problem, folder.PathOf("problem.json"));
        Assert.Equal(0, CliRun.Of("export", folder.PathOf("problem.json"), "--out", folder.PathOf(name)).Exit);
        return folder.PathOf(name);
    }

    // Most reports are expected ones, so that runs get somewhere. Some are no event at all.
    private string Loop(
        Problem problem, int seed, string start, string step, string alarm, string enabled, string forcing, string forced)
    {
        var (runtime, random) = (SupervisorRuntime.Start(problem), new Random(seed));
        int count = runtime.Events.Length;
        List<int> reports = [];
        while (reports.Count < 300)
        {
            int[] welcome = [.. Enumerable.Range(0, count).Where(runtime.Expects)];
            reports.Add(reports.Count == 0 || random.Next(runtime.Alarm ? 2 : 30) == 0 ? Reset
                : welcome.Length > 0 && random.Next(6) > 0 ? random.Pick(welcome)
                : random.Next(-1, count + 1));
            if (reports[^1] == Reset)
                runtime.Reset();
            else
                runtime.Report(reports[^1]);
            expected.Append(runtime.Alarm ? '!' : '.').Append(runtime.Forced.IsEmpty ? '-' : 'F')
                .AppendJoin("", Enumerable.Range(0, count)
                    .Select(e => (runtime.IsEnabled(e) ? 1 : 0) + (runtime.IsForced(e) ? 2 : 0)))
                .Append('\n');
        }
        return $$"""
            { static const int reports[] = { {{string.Join(", ", reports)}} }; {{start}}
              for (int i = 0; i < {{reports.Count}}; i++) {
                int r = reports[i]; {{step}}
                putchar({{alarm}} ? '!' : '.');
                putchar({{forcing}} ? 'F' : '-');
                for (int e = 0; e < {{count}}; e++) putchar('0' + ({{enabled}} ? 1 : 0) + ({{forced}} ? 2 : 0));
                putchar('\n'); } }
            """;
    }

    private string Compile(string main, string[] arguments)
    {
        Tools.Run(Tools.Find(Tools.CCompiler)!, ["-o", folder.PathOf("main.exe"), folder.Write("main.c", main), .. arguments]);
        return Tools.Run(folder.PathOf("main.exe"));
    }
}
