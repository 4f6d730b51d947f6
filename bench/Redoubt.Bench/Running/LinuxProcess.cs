using System.Collections;
using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Redoubt.Bench.Running;

/// <summary>
/// Runs a child and reaps it with wait4, which gives the kernel's own record of its peak memory. <see cref="Process"/>
/// reaps its children itself and drops that record.
/// </summary>
internal static partial class LinuxProcess
{
    private const int WriteOnly = 1, StandardOutput = 1, KillSignal = 9, Interrupted = 4;
    // struct rusage, in longs: two timevals, then ru_maxrss in kilobytes, then thirteen more.
    private const int UsageLongs = 18, PeakKilobytes = 4;
    // More than posix_spawn_file_actions_t takes in glibc or musl.
    private const int ActionsBytes = 256;

    public static ChildProcess Run(string program, IReadOnlyList<string> arguments, TimeSpan limit)
    {
        string output = Path.GetTempFileName();
        try
        {
            ShrinkOwnPeak();
            var clock = Stopwatch.StartNew();
            int child = Spawn(program, arguments, output);
            Task<(int Status, long Peak, TimeSpan Time)> end =
                Task.Factory.StartNew(() => Reap(child, clock), TaskCreationOptions.LongRunning);
            bool inTime = end.Wait(limit);
            if (!inTime)
                _ = Kill(child, KillSignal);
            var (status, peak, time) = end.Result;
            int exitCode = (status & 0x7f) is not 0 and int signal ? 128 + signal : status >> 8 & 0xff;
            return new(inTime ? exitCode : null, File.ReadAllText(output), time, peak);
        }
        finally
        {
            File.Delete(output);
        }
    }

    // A child's peak starts from that of the process which spawned it, so ours is cut to what is resident now.
    private static void ShrinkOwnPeak()
    {
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        try
        {
            File.WriteAllText("/proc/self/clear_refs", "5");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Then only the floor under the figures is higher.
        }
    }

    private static int Spawn(string program, IReadOnlyList<string> arguments, string output)
    {
        string?[] environment =
            [.. Environment.GetEnvironmentVariables().Cast<DictionaryEntry>().Select(entry => $"{entry.Key}={entry.Value}"),
                null];
        nint actions = Marshal.AllocHGlobal(ActionsBytes);
        try
        {
            Require(InitActions(actions));
            Require(AddOpen(actions, StandardOutput, output, WriteOnly, 0));
            Require(SpawnOnPath(out int child, program, actions, 0, [program, .. arguments, null], environment));
            return child;
        }
        finally
        {
            _ = DestroyActions(actions);
            Marshal.FreeHGlobal(actions);
        }
    }

    private static (int Status, long Peak, TimeSpan Time) Reap(int child, Stopwatch clock)
    {
        long[] usage = new long[UsageLongs];
        int status;
        while (Wait(child, out status, 0, usage) < 0)
        {
            if (Marshal.GetLastPInvokeError() is not Interrupted and int error)
                throw new Win32Exception(error);
        }
        return (status, usage[PeakKilobytes] * 1024, clock.Elapsed);
    }

    private static void Require(int error)
    {
        if (error != 0)
            throw new Win32Exception(error);
    }

    [LibraryImport("libc", EntryPoint = "posix_spawn_file_actions_init")]
    private static partial int InitActions(nint actions);

    [LibraryImport("libc", EntryPoint = "posix_spawn_file_actions_destroy")]
    private static partial int DestroyActions(nint actions);

    [LibraryImport("libc", EntryPoint = "posix_spawn_file_actions_addopen", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int AddOpen(nint actions, int descriptor, string path, int flags, int mode);

    [LibraryImport("libc", EntryPoint = "posix_spawnp", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SpawnOnPath(out int child, string program, nint actions,
        nint attributes, string?[] argv, string?[] envp);

    [LibraryImport("libc", EntryPoint = "wait4", SetLastError = true)]
    private static partial int Wait(int child, out int status, int options, [Out] long[] usage);

    [LibraryImport("libc", EntryPoint = "kill")]
    private static partial int Kill(int child, int signal);
}
