using System.ComponentModel;
using System.Diagnostics;

namespace Redoubt.Bench.Running;

/// <summary>One run of a program, from before its start to after its end.</summary>
/// <param name="ExitCode">Null if it was stopped at the time limit; 128 plus the signal if one ended it.</param>
/// <param name="Output">Its standard output.</param>
/// <param name="Time">Wall time.</param>
/// <param name="PeakBytes">The most memory that it had resident.</param>
internal sealed record ChildProcess(int? ExitCode, string Output, TimeSpan Time, long PeakBytes)
{
    public static bool MemoryIsExact => OperatingSystem.IsLinux() && Environment.Is64BitProcess;

    /// <exception cref="BenchException">The program cannot be started.</exception>
    public static ChildProcess Run(string program, IReadOnlyList<string> arguments, TimeSpan limit)
    {
        try
        {
            return MemoryIsExact ? LinuxProcess.Run(program, arguments, limit) : Sample(program, arguments, limit);
        }
        catch (Win32Exception error)
        {
            throw new BenchException($"Cannot run {program}: {error.Message}.");
        }
    }

    /// <summary>The portable way. It misses whatever the last few milliseconds add to the memory.</summary>
    public static ChildProcess Sample(string program, IReadOnlyList<string> arguments, TimeSpan limit)
    {
        var clock = Stopwatch.StartNew();
        using Process process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true })!;
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        long peak = 0;
        while (!process.WaitForExit(10))
        {
            if (clock.Elapsed > limit)
            {
                process.Kill(entireProcessTree: true);
                process.WaitForExit();
                return new(null, "", clock.Elapsed, peak);
            }
            try
            {
                process.Refresh();
                peak = Math.Max(peak, Math.Max(process.PeakWorkingSet64, process.WorkingSet64));
            }
            catch (InvalidOperationException)
            {
                // It ended between the wait and the sample.
            }
        }
        return new(process.ExitCode, output.Result, clock.Elapsed, peak);
    }
}
