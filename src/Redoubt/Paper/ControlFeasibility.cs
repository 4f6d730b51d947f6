namespace Redoubt.Paper;

/// <summary>
/// The five conditions of Definition 5, on a reachable sub-automaton Ω whose states are numbers of states of P(ℋ).
/// </summary>
internal static class ControlFeasibility
{
    /// <summary>The numbers of the conditions that Ω breaks: none if it is control feasible.</summary>
    public static List<int> Broken(PH ph, Stage<int, Letter> omega)
    {
        IEnumerable<int> Enabled(int q) => omega.Edges[q].Select(edge => edge.Label.Event);
        IEnumerable<int> Supplied(int q) => ph.Supplied(omega.States[q]);
        IGrouping<int, int>[] estimates = [.. omega.Numbers.GroupBy(q => ph.EstimateOf(omega.States[q]))];

        bool KeepsSilence(int q) => !Supplied(q).Contains(Setting.Epsilon) || Enabled(q).Contains(Setting.Epsilon);
        bool HasOnePattern(IEnumerable<int> u) =>
            u.Where(q => q != 0).DistinctBy(q => ph.PatternOf(omega.States[q])).Count() <= 1;
        bool AllowsItsPattern(int q) => Enabled(q).ToHashSet().SetEquals(Supplied(q));
        bool KeepsEveryBranch(IEnumerable<int> u)
        {
            HashSet<Letter> used = [.. u.SelectMany(q => omega.Edges[q]).Select(edge => edge.Label)];
            return u.All(q => omega.Edges[q].Select(edge => (edge.Label, omega.States[edge.Target])).ToHashSet()
                .SetEquals(ph.Automaton.Edges[omega.States[q]].Where(edge => used.Contains(edge.Label))));
        }

        bool[] holds =
        [
            omega.Numbers.Skip(1).All(KeepsSilence),
            estimates.All(HasOnePattern),
            omega.Numbers.All(AllowsItsPattern),
            estimates.All(KeepsEveryBranch),
            omega.Coreachable().Count == omega.Count,
        ];
        return [.. Enumerable.Range(1, holds.Length).Where(condition => !holds[condition - 1])];
    }
}
