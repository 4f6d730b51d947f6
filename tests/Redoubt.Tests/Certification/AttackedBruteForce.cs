using Redoubt.Certification.Interpreter;
using Redoubt.Problems;

namespace Redoubt.Tests.Certification;

/// <summary>
/// The loop under attack by brute force on the interpreter. It tries every lie, even those that raise the alarm.
/// </summary>
internal static class AttackedBruteForce
{
    /// <summary>
    /// The fewest steps to damage under any choice, or null if there is none. Deviation and detectors are beyond it.
    /// </summary>
    public static int? Steps(Problem problem) =>
        new ResolvedProblem(problem).Events.Choices.Min(choice => Search(choice.Of(problem)));

    private static int? Search(Problem problem)
    {
        Model model = new ResolvedProblem(problem).With(problem.WholeSupervisor);
        var (events, plant, supervisor) = (model.Events, new TruePlant(model), new Believer(model));
        int[] held = [.. Enumerable.Range(0, events.Count).Where(e => events.Compromised[e])];
        bool inserts = problem.Attacker.Model == AttackerModel.InsertDelete;
        var controls = new Controls(model, problem.Alarm);
        int[]? Hear(int[]? belief, int e) => controls.Hear(belief, e, out _);
        static string Key(int[]? values) => values is null ? "alarm" : string.Join(' ', values);
        IEnumerable<int[]?> Lies(int[]? belief, int e)
        {
            if (events.Rewrites[e] is { } listed)
                return listed.Select(reports => reports.Aggregate(belief, Hear));
            Dictionary<string, int[]?> found = new() { [Key(belief)] = belief };
            int[]?[] last = [belief];
            for (int length = 0; !inserts && length < problem.Attacker.Bound && last.Length > 0; length++)
            {
                last = [.. last.SelectMany(one => held.Select(report => Hear(one, report)))
                    .Where(one => found.TryAdd(Key(one), one))];
            }

            return found.Values;
        }

        IEnumerable<int[]> all = [[]];
        foreach (Slot slot in model.Slots)
            all = all.SelectMany(state => slot.Starts.Select(int[] (index) => [.. state, index]));
        int[][] starts = [.. all.Where(plant.IsStart).Where(supervisor.IsStart)];
        starts = starts.Any(supervisor.Accepts) ? [.. starts.Where(supervisor.Accepts)] : starts;
        if (starts.Any(start => plant.DamageIn(start) is not null))
            return 0;
        Queue<(int[] State, int[]? Belief, int Depth)> open =
            new(starts.Select(start => (start[..model.ProblemSlots], (int[]?)start, 0)));
        HashSet<string> seen = [];
        while (open.TryDequeue(out var at))
        {
            if (!seen.Add($"{Key(at.State)}/{Key(at.Belief)}") || (at.Belief is null && problem.Alarm == Alarm.Halt))
                continue;
            foreach (int e in inserts ? held : [])
                open.Enqueue((at.State, Hear(at.Belief, e), at.Depth + 1));
            for (int e = 0; e < events.Count; e++)
            {
                bool on = (events.Actuator[e] || controls.Allows(at.Belief, e)) && !controls.Preempts(at.State, at.Belief, e);
                if (!on || plant.Step(at.State, e) is not { } step)
                    continue;
                if (step.Damage is not null)
                    return at.Depth + 1;
                int[]?[] beliefs = [events.Observable[e] ? Hear(at.Belief, e) : at.Belief,
                    .. events.Compromised[e] ? Lies(at.Belief, e) : []];
                foreach (int[]? belief in step.Overflows ? [] : beliefs)
                    open.Enqueue((step.State, belief, at.Depth + 1));
            }
        }
        return null;
    }
}
