using Redoubt.Problems;

namespace Redoubt.Tests.Oracle;

/// <summary>
/// Every set of at most so many entries, as an attacker of its own. The entries must be events or declared sensors.
/// </summary>
internal static class OracleChoices
{
    public static List<Problem> Of(Problem problem)
    {
        if (problem.Attacker is not { AtMost: int most, Compromised: { } entries } attacker)
            return [problem];
        List<string[]> subsets = [[]];
        foreach (string entry in entries)
            subsets.AddRange([.. subsets.Where(subset => subset.Length < most).Select(subset => (string[])[.. subset, entry])]);
        return subsets.ConvertAll(subset =>
        {
            HashSet<string> held =
                [.. subset.SelectMany(entry => problem.Sensors.FirstOrDefault(s => s.Name == entry)?.Events ?? [entry])];
            Rewrite Narrowed(Rewrite rewrite) =>
                rewrite with { Reports = rewrite.Reports.RemoveAll(reports => !held.IsSupersetOf(reports)) };
            return problem with
            {
                Attacker = attacker with
                {
                    AtMost = null,
                    Compromised = [.. held],
                    Rewrites = [.. attacker.Rewrites.Where(rewrite => held.Contains(rewrite.Event)).Select(Narrowed)],
                },
            };
        });
    }
}
