using System.Runtime.ExceptionServices;

namespace Redoubt;

/// <summary>
/// Runs many short parallel loops on the same few threads. They are started only when a loop first has several items, and the
/// caller never waits for one that has not taken an item, so a busy machine costs little.
/// </summary>
internal sealed class Crew : IDisposable
{
    private const int MostHelpers = 7, FewestItems = 4;

    private sealed class Loop(int count, Action<int> body)
    {
        private int taken = -1, finished;

        public ExceptionDispatchInfo? Failure { get; private set; }

        public bool IsFinished => Volatile.Read(ref finished) == count;

        public void Work()
        {
            for (int item; (item = Interlocked.Increment(ref taken)) < count; Interlocked.Increment(ref finished))
            {
                try
                {
                    body(item);
                }
                catch (Exception exception)
                {
                    Failure = ExceptionDispatchInfo.Capture(exception);
                }
            }
        }
    }

    private readonly int helpers = Math.Min(Environment.ProcessorCount - 1, MostHelpers);
    private readonly SemaphoreSlim calls = new(0);
    private Thread[]? threads;
    // Null tells the helpers to stop.
    private volatile Loop? current;

    /// <summary>Calls the body for each number below the count, in any order.</summary>
    public void For(int count, Action<int> body)
    {
        var loop = new Loop(count, body);
        if (count >= FewestItems && helpers > 0)
        {
            current = loop;
            threads ??= Start();
            calls.Release(helpers);
        }
        loop.Work();
        for (var wait = default(SpinWait); !loop.IsFinished;)
            wait.SpinOnce(sleep1Threshold: -1);
        loop.Failure?.Throw();
    }

    public void Dispose()
    {
        current = null;
        foreach (Thread _ in threads ?? [])
            calls.Release();
        foreach (Thread thread in threads ?? [])
            thread.Join();
        calls.Dispose();
    }

    private Thread[] Start()
    {
        var started = new Thread[helpers];
        foreach (ref Thread thread in started.AsSpan())
            (thread = new Thread(Help) { IsBackground = true }).Start();
        return started;
    }

    private void Help()
    {
        for (calls.Wait(); current is { } loop; calls.Wait())
            loop.Work();
    }
}
