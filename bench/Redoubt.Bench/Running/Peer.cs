namespace Redoubt.Bench.Running;

/// <summary>Another tool, reached through an executable that takes a problem file.</summary>
/// <param name="Name">The tool's name.</param>
/// <param name="Variable">The environment variable that names the executable.</param>
/// <param name="PrintsClosedLoop">Whether it prints "states transitions" of the supremal closed loop, which must equal
/// ours.</param>
internal sealed record Peer(string Name, string Variable, bool PrintsClosedLoop)
{
    public static Peer UltraDes { get; } = new("UltraDES", "REDOUBT_PEER_ULTRADES", PrintsClosedLoop: true);

    public static Peer Faudes { get; } = new("libFAUDES", "REDOUBT_PEER_FAUDES", PrintsClosedLoop: true);

    public static Peer DesOps { get; } = new("DESops", "REDOUBT_PEER_DESOPS", PrintsClosedLoop: false);

    /// <summary>ESCET's own <c>cifdatasynth</c>. It writes its guards as nodes, which is its fastest way.</summary>
    public static Peer Escet { get; } = new("ESCET", "REDOUBT_PEER_ESCET", PrintsClosedLoop: false)
    {
        Options = scratch => ["-t", "nodes", "-o", Path.Combine(scratch, "escet-supervisor.cif")],
    };

    /// <summary>What follows the problem file, given a folder to write in.</summary>
    public Func<string, string[]> Options { get; private init; } = _ => [];

    /// <summary>The executable of each peer that the environment names.</summary>
    public static Dictionary<Peer, string> Present() =>
        (from peer in new[] { UltraDes, Faudes, DesOps, Escet }
         let program = Environment.GetEnvironmentVariable(peer.Variable)
         where !string.IsNullOrEmpty(program)
         select (peer, program)).ToDictionary();
}
