using Redoubt.Bench.Running;

namespace Redoubt.Bench.Suites;

/// <summary>One measurement: <c>redoubt COMMAND FILE OPTIONS --json</c>.</summary>
/// <param name="Problem">The name of a generated problem; only a label if <see cref="Input"/> is set.</param>
/// <param name="Verdict">The right answer. Null accepts any answer, but no error or limit.</param>
/// <param name="Command">A command of redoubt and its options, separated by spaces.</param>
internal sealed record Row(string Problem, string? Verdict = "found", string Command = "synth")
{
    /// <summary>For input that is no generated problem: makes it in the given folder and returns its path.</summary>
    public Func<string, string>? Input { get; init; }

    /// <summary>The problem whose supervisor is synthesised first, untimed, and passed as <c>--supervisor</c>.</summary>
    public string? SupervisorOf { get; init; }

    /// <summary>Reports that are written to a file first, untimed, and passed after the problem.</summary>
    public IEnumerable<string>? Log { get; init; }

    /// <summary>The closed loop's states, where they are known.</summary>
    public long? States { get; init; }

    /// <summary>The closed loop's transitions, where they are known.</summary>
    public long? Transitions { get; init; }

    public Target? Target { get; init; }

    public IReadOnlyList<Peer> Peers { get; init; } = [];

    public Expectation? Expectation { get; init; }

    /// <summary>Whether reaching a limit is only counted, and no fault. An error still is one.</summary>
    public bool MayStayOpen { get; init; }

    /// <summary>The rows whose problem and command contain every filter.</summary>
    /// <exception cref="BenchException">There are none, which must not pass for success.</exception>
    public static List<Row> Filter(IEnumerable<Row> rows, IReadOnlyList<string> filters, string source) =>
        rows.Where(row => filters.All(text => $"{row.Problem} {row.Command}".Contains(text, StringComparison.Ordinal))).ToList()
            is [_, ..] kept
            ? kept
            : throw new BenchException($"{source} has no case{(filters.Count > 0 ? " that passes the filter" : "")}.");
}

/// <summary>What a row should achieve: a time and perhaps a memory, or a multiple of a peer's speed.</summary>
internal sealed record Target(
    double? Seconds = null, double? Gigabytes = null, Peer? Peer = null, double Speedup = 1, bool LessMemory = false)
{
    public override string ToString() => Peer is null
        ? $"{Seconds} s{(Gigabytes is null ? "" : $", {Gigabytes} GB")}"
        : $"{Speedup} × {Peer.Name}{(LessMemory ? ", less memory" : "")}";
}
