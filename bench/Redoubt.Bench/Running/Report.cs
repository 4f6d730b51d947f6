using System.Runtime.InteropServices;
using Redoubt.Bench.Suites;

namespace Redoubt.Bench.Running;

/// <summary>Runs suites and prints them as Markdown, each row as soon as it is measured.</summary>
internal static class Report
{
    /// <returns>Whether every answer was right.</returns>
    public static bool Print(TextWriter output, Runner runner, IEnumerable<Suite> suites)
    {
        output.WriteLine(Hardware());
        output.WriteLine($"Time is the whole process's wall time, the median of {runner.Runs}. Memory is its resident peak"
            + (ChildProcess.MemoryIsExact ? "." : ", sampled.") + " Sizes are states / transitions.");
        bool right = true;
        foreach (Suite suite in suites)
        {
            List<Column> columns = [.. suite.Basics, .. suite.Columns];
            if (suite.Rows.Any(row => row.Peers.Any(runner.Has)))
                columns.Add(Column.Peers);
            if (suite.Rows.Any(row => row.Target is not null))
                columns.Add(Column.Target);
            output.WriteLine($"\n### {suite.Name}\n");
            Line(columns.Select(column => column.Heading));
            Line(columns.Select(column => column.IsNumber ? "---:" : "---"));
            int decided = 0;
            foreach (Outcome outcome in suite.Rows.Select(runner.Run))
            {
                Line(columns.Select(column => column.Cell(outcome)));
                right &= !outcome.Faults().Any();
                decided += outcome.IsDecided ? 1 : 0;
            }
            if (suite.Rows.Any(row => row.MayStayOpen))
                output.WriteLine($"\n{decided} of {suite.Rows.Count} decided, within {runner.Limit.TotalSeconds} s each.");
        }
        return right;

        void Line(IEnumerable<string> cells) => output.WriteLine($"| {string.Join(" | ", cells)} |");
    }

    public static string Hardware()
    {
        const string cpuInfo = "/proc/cpuinfo";
        string? model = File.Exists(cpuInfo)
            ? File.ReadLines(cpuInfo).FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))
                ?.Split(':', 2)[1].Trim()
            : Environment.GetEnvironmentVariable("PROCESSOR_IDENTIFIER");
        return $"{model ?? RuntimeInformation.ProcessArchitecture.ToString()}, {Environment.ProcessorCount} cores, "
            + $"{Column.Bytes(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)}; "
            + $"{RuntimeInformation.OSDescription}; {RuntimeInformation.FrameworkDescription}.";
    }
}
