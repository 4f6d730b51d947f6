using Redoubt.Bench.Suites;

namespace Redoubt.Bench.Running;

/// <summary>What Redoubt and the peers did with one row.</summary>
internal sealed record Outcome(Row Row, Measurement Redoubt, Dictionary<Peer, Measurement> Peers)
{
    public bool IsDecided => Redoubt.Last.ExitCode is 0 or 1 && Redoubt.Answer.Count > 0;

    /// <summary>
    /// Everything that is wrong with the answers. A missed target is not a fault, since it depends on the machine.
    /// </summary>
    public IEnumerable<string> Faults()
    {
        if (Row.MayStayOpen && (Redoubt.TimedOut || Redoubt.Verdict == "unknown"))
            yield break;
        if (Row.Verdict is null ? !IsDecided : Redoubt.Verdict != Row.Verdict)
        {
            yield return $"expected {Row.Verdict ?? "an answer"}, got {Redoubt.Verdict}";
            yield break;
        }
        if (!Redoubt.IsRepeatable)
            yield return "the runs gave different output";
        foreach (string fault in Row.Expectation?.Faults(Redoubt.Answer) ?? [])
            yield return fault;
        if (Redoubt.Size("closedLoop") is not var (states, transitions))
            yield break;
        if (Row.Verdict == "found" && transitions == 0)
            yield return "the supervisor stands still";
        if ((Row.States ?? states) != states || (Row.Transitions ?? transitions) != transitions)
            yield return $"the closed loop is not of the expected size, {Row.States} / {Row.Transitions}";
        foreach (var (peer, measured) in Peers.Where(pair => pair.Key.PrintsClosedLoop && pair.Value.Last.ExitCode == 0))
        {
            string printed = measured.Last.Output.Trim();
            if (printed != $"{states} {transitions}" && printed != $"{states} -")
                yield return $"{peer.Name} printed '{printed}'";
        }
    }

    /// <summary>Whether the target is met; null if there is none, or it needs a run of a peer that did not finish.</summary>
    public bool? MeetsTarget()
    {
        if (Row.Target is not { } target)
            return null;
        if (Faults().Any())
            return false;
        if (target.Peer is null)
        {
            return Redoubt.Seconds <= target.Seconds
                && Redoubt.PeakBytes <= (target.Gigabytes ?? double.PositiveInfinity) * (1 << 30);
        }

        if (Peers.GetValueOrDefault(target.Peer) is not { Last.ExitCode: 0 } peer)
            return null;
        return peer.Seconds >= target.Speedup * Redoubt.Seconds && (!target.LessMemory || Redoubt.PeakBytes < peer.PeakBytes);
    }
}
