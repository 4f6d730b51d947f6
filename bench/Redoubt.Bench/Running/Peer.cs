namespace Redoubt.Bench.Running;

/// <summary>Another tool, reached through an executable that takes a problem file and prints "states transitions".</summary>
/// <param name="Name">The tool's name.</param>
/// <param name="Variable">The environment variable that names the executable.</param>
/// <param name="PrintsClosedLoop">Whether its result is the supremal closed loop, whose size must then equal ours.</param>
internal sealed record Peer(string Name, string Variable, bool PrintsClosedLoop)
{
    public static Peer UltraDes { get; } = new("UltraDES", "REDOUBT_PEER_ULTRADES", PrintsClosedLoop: true);

    public static Peer Faudes { get; } = new("libFAUDES", "REDOUBT_PEER_FAUDES", PrintsClosedLoop: true);

    public static Peer DesOps { get; } = new("DESops", "REDOUBT_PEER_DESOPS", PrintsClosedLoop: false);

    /// <summary>The executable of each peer that the environment names.</summary>
    public static Dictionary<Peer, string> Present() =>
        (from peer in new[] { UltraDes, Faudes, DesOps }
         let program = Environment.GetEnvironmentVariable(peer.Variable)
         where !string.IsNullOrEmpty(program)
         select (peer, program)).ToDictionary();
}
