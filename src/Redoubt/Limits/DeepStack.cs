using System.Runtime.ExceptionServices;

namespace Redoubt;

/// <summary>
/// Runs work that recurses once for each variable of a model, which the stack of a caller's thread may not allow.
/// </summary>
internal static class DeepStack
{
    // Reserved, and only taken as it is used.
    private const int Bytes = 512 << 20;

    [ThreadStatic]
    private static bool onDeepStack;

    public static T Run<T>(Func<T> work)
    {
        if (onDeepStack)
            return work();
        T? result = default;
        ExceptionDispatchInfo? failure = null;
        Start(() =>
        {
            try
            {
                result = work();
            }
            catch (Exception exception)
            {
                failure = ExceptionDispatchInfo.Capture(exception);
            }
        }).Join();
        failure?.Throw();
        return result!;
    }

    /// <summary>A running thread with such a stack. The work must not throw.</summary>
    public static Thread Start(Action work)
    {
        var thread = new Thread(() =>
        {
            onDeepStack = true;
            work();
        }, Bytes)
        { IsBackground = true };
        thread.Start();
        return thread;
    }
}
