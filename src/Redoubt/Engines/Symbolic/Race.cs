using System.Runtime.ExceptionServices;
using Redoubt.Diagrams;

namespace Redoubt.Engines.Symbolic;

/// <summary>One attempt in a <see cref="Race{T}"/>, as the work that runs in it sees it.</summary>
internal sealed class Lane(Budget budget, Action<Lane> pulse)
{
    private Forest? forest;

    public Budget Budget { get; } = budget;

    /// <summary>What it is doing, in words for people.</summary>
    public string Phase { get; set; } = "Encoding the model";

    public long Work => forest?.Work ?? 0;

    public string Progress =>
        forest is { FieldsSaturated: > 0 and int done } ? $"{Phase} ({done} of {forest.FieldCount} parts)" : Phase;

    /// <summary>The lane's forest, whose work is what the race counts.</summary>
    public Forest Plant(int[] sizes) => forest = new Forest(sizes, Budget) { Pulse = () => pulse(this) };
}

/// <summary>
/// Runs several ways to one answer at once, since none is best on every model. The winner is the one that needs the least work,
/// not the least time, so it is the same on any machine and any number of cores.
/// </summary>
internal sealed class Race<T>(Budget budget) : IDisposable
    where T : class
{
    private readonly List<Entry> entries = [];
    private readonly List<CancellationTokenSource> sources = [];
    private readonly object gate = new();
    private long bestScore = long.MaxValue;
    private int running;

    private sealed class BeatenException : Exception;

    private sealed class Entry(long handicap, Func<Lane, T> work)
    {
        public long Handicap { get; } = handicap;

        public Func<Lane, T> Work { get; } = work;

        public Lane? Lane { get; set; }

        public T? Result { get; set; }

        public Exception? Failure { get; set; }

        public bool IsOver { get; set; }

        public long Score => Handicap + Lane!.Work;
    }

    /// <param name="handicap">The work that another must have done before this one starts, and that counts against it.</param>
    /// <param name="work">The computation, which shares nothing mutable with the others.</param>
    public void Add(long handicap, Func<Lane, T> work) => entries.Add(new(handicap, work));

    /// <summary>The winner's result, or what it threw. A lane that runs out of memory leaves the race to the others.</summary>
    public T Run()
    {
        lock (gate)
        {
            Start(entries[0]);
            while (running > 0)
            {
                if (!Monitor.Wait(gate, Budget.ReportInterval)
                    && entries.Find(entry => entry is { IsOver: false, Lane: not null }) is { } first)
                {
                    budget.Report(first.Lane!.Progress, first.Lane.Work);
                }

                if (running == 0 && bestScore == long.MaxValue && entries.Find(entry => entry.Lane is null) is { } reserve)
                    Start(reserve);
            }
        }
        Entry winner = entries.Find(entry => entry.Lane is not null && entry.Score == bestScore && Finished(entry)) ?? entries[0];
        if (winner.Failure is { } failure)
            ExceptionDispatchInfo.Throw(failure);
        return winner.Result!;
    }

    /// <summary>Ends the budgets of the lanes, which a result's forest still uses.</summary>
    public void Dispose() => sources.ForEach(source => source.Dispose());

    private static bool Finished(Entry entry) =>
        entry.Failure is not BeatenException && (entry.Failure is null || Budget.LimitOf(entry.Failure) is null);

    private void Start(Entry entry)
    {
        entry.Lane = new Lane(budget.Fork(out CancellationTokenSource source), _ => Pulse(entry));
        sources.Add(source);
        running++;
        DeepStack.Start(() =>
        {
            try
            {
                entry.Result = entry.Work(entry.Lane);
            }
            catch (Exception exception)
            {
                entry.Failure = exception;
            }
            lock (gate)
            {
                entry.IsOver = true;
                if (Finished(entry))
                {
                    bestScore = Math.Min(bestScore, entry.Score);
                    StartDue(bestScore);
                }
                else
                {
                    // Its forest is garbage now, and the others may need the room.
                    entry.Lane = new Lane(budget, _ => { });
                }
                running--;
                Monitor.PulseAll(gate);
            }
        });
    }

    private void Pulse(Entry entry)
    {
        lock (gate)
        {
            if (entry.IsOver)
                return;
            if (entry.Score > bestScore)
                throw new BeatenException();
            StartDue(entry.Score);
        }
    }

    private void StartDue(long score)
    {
        foreach (Entry entry in entries)
        {
            if (entry.Lane is null && entry.Handicap <= score)
                Start(entry);
        }
    }
}
