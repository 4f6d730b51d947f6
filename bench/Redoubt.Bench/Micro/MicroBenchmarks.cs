using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;

namespace Redoubt.Bench.Micro;

internal static class MicroBenchmarks
{
    /// <summary>Runs BenchmarkDotNet with its own options: every benchmark unless they filter, in this process.</summary>
    public static int Run(string[] options)
    {
        string[] filter = options.Contains("--filter") || options.Contains("-f") ? [] : ["--filter", "*"];
        IEnumerable<Summary> summaries = BenchmarkSwitcher.FromAssembly(typeof(MicroBenchmarks).Assembly)
            .Run([.. options, .. filter, "--inProcess", "--memory"], DefaultConfig.Instance);
        return summaries.Any(summary => summary.HasCriticalValidationErrors || summary.Reports.Any(report => !report.Success))
            ? 1
            : 0;
    }
}
