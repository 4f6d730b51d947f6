using System.Reflection;
using Redoubt.Bench.Families;
using Redoubt.Bench.Suites;
using Redoubt.Formats;

namespace Redoubt.Bench.Running;

/// <summary>Generates each row's files in a folder of its own, and runs the programs on them one at a time.</summary>
internal sealed class Runner(string redoubt, int runs, TimeSpan limit, IReadOnlyDictionary<Peer, string> peers) : IDisposable
{
    // A peer this slow runs once: more runs would cost minutes and hardly move the ratio.
    private static readonly TimeSpan SlowPeer = TimeSpan.FromSeconds(20);

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("redoubt-bench-");

    /// <summary>The command in its own output folder. The copies beside this program are not compiled ahead of time.</summary>
    public static string BuiltRedoubt => Path.GetFullPath(Path.Combine(
        typeof(Runner).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
            .Single(entry => entry.Key == "CommandFolder").Value!,
        OperatingSystem.IsWindows() ? "redoubt.exe" : "redoubt"));

    public int Runs => runs;

    public TimeSpan Limit => limit;

    public bool Has(Peer peer) => peers.ContainsKey(peer);

    public Outcome Run(Row row)
    {
        string problem = row.Input?.Invoke(folder.FullName) ?? Generate(row.Problem);
        string[] words = row.Command.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        List<string> arguments = [words[0], problem, .. words[1..], "--json"];
        if (row.Log is { } reports)
        {
            arguments.Insert(2, Path.Combine(folder.FullName, "reports.log"));
            File.WriteAllLines(arguments[2], reports);
        }
        if (row.SupervisorOf is { } source)
        {
            string supervisor = Path.Combine(folder.FullName, $"{source}.supervisor.json");
            if (!File.Exists(supervisor))
            {
                ChildProcess synthesis = ChildProcess.Run(redoubt, ["synth", Generate(source), "--out", supervisor], limit);
                if (synthesis.ExitCode != 0)
                    return new(row, new([synthesis with { Output = """{"verdict": "no supervisor"}""" }]), []);
            }
            arguments.AddRange(["--supervisor", supervisor]);
        }
        Measurement ours = Measure(redoubt, arguments, run => run.ExitCode is 0 or 1);
        return new(row, ours, row.Peers.Where(peers.ContainsKey).ToDictionary(
            peer => peer,
            peer => Measure(
                peers[peer], [problem, .. peer.Options(folder.FullName)], run => run.ExitCode == 0 && run.Time < SlowPeer)));
    }

    public void Dispose() => folder.Delete(recursive: true);

    private string Generate(string name)
    {
        string path = Path.Combine(folder.FullName, $"{name}.json");
        if (!File.Exists(path))
            ProblemFile.Save(Family.Generate(name), path);
        return path;
    }

    private Measurement Measure(string program, IReadOnlyList<string> arguments, Func<ChildProcess, bool> repeatAfter)
    {
        List<ChildProcess> done = [];
        while (done.Count == 0 || (done.Count < runs && repeatAfter(done[^1])))
            done.Add(ChildProcess.Run(program, arguments, limit));
        return new(done);
    }
}
