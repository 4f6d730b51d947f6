using Redoubt.Automata;
using Redoubt.Certification;
using Redoubt.Problems;

namespace Redoubt.Runtime;

/// <summary>
/// A problem's supervisor as one flat table, with its product, its observer and its detector worked in. The runtime and the
/// exported code all read it the same way: an event in the state's row is enabled and its report leads to the row's target; any
/// other is enabled if <see cref="Free"/>, and its report raises the alarm unless <see cref="Ignored"/>.
/// </summary>
internal sealed class SupervisorTable
{
    /// <summary>
    /// The states reachable from the initial one, which is state 0. Those after the first <paramref name="most"/> get no rows.
    /// </summary>
    /// <exception cref="ProblemException">The problem or its supervisor is not valid.</exception>
    /// <exception cref="LimitReachedException">A limit was reached first.</exception>
    public SupervisorTable(Problem problem, Budget budget, int most = int.MaxValue)
    {
        var resolved = new ResolvedProblem(problem);
        GivenSupervisor given = GivenSupervisor.Of(resolved, budget);
        (Events, Halts) = (resolved.Events, given.Halts);
        Free = [.. Events.Controllable.Select((controllable, e) => !controllable || given.Foreign[e])];
        Ignored = [.. Enumerable.Range(0, Events.Count).Select(given.Ignores)];

        List<int> order = [given.Initial];
        // By the given state, its number here plus one.
        int[] numbers = [], offsets = [0], labels = [], targets = [];
        budget.Grow(ref numbers, given.Initial + 1L);
        numbers[given.Initial] = 1;
        int count = 0, rows = 0;
        budget.Begin("Laying out the supervisor");
        for (; rows < Math.Min(order.Count, most); offsets[++rows] = count)
        {
            budget.Step();
            SupervisorRow row = given.Row(order[rows]);
            budget.Grow(ref offsets, rows + 2L);
            budget.Grow(ref labels, (long)count + row.Events.Length);
            budget.Grow(ref targets, (long)count + row.Events.Length);
            foreach (int e in row.Events)
            {
                given.React(order[rows], row, e, out int next);
                budget.Grow(ref numbers, next + 1L);
                if (next != Alarmed && numbers[next] == 0)
                {
                    order.Add(next);
                    numbers[next] = order.Count;
                }
                (labels[count], targets[count++]) = (e, next == Alarmed ? Alarmed : numbers[next] - 1);
            }
        }
        Rows = new(rows, offsets, labels, targets);
        IsWhole = rows == order.Count;
        StateName = state => given.StateName(order[state]);
    }

    /// <summary>
    /// The state after the alarm. As a target, it is an event that is enabled although its report is not believed.
    /// </summary>
    public static int Alarmed => GivenSupervisor.Alarmed;

    public EventTable Events { get; }

    public Graph Rows { get; }

    public bool IsWhole { get; }

    /// <summary>By event, whether it is enabled in every state before the alarm.</summary>
    public bool[] Free { get; }

    /// <summary>By event, whether a report of it that is not in the row leaves the state as it is.</summary>
    public bool[] Ignored { get; }

    /// <summary>Whether the alarm stops the plant, and with it the events that cannot be disabled.</summary>
    public bool Halts { get; }

    public Func<int, string> StateName { get; }

    public int Next(int state, int e) =>
        state == Alarmed ? Alarmed
        : Rows.LabelsOf(state).BinarySearch(e) is >= 0 and int place ? Rows.TargetsOf(state)[place]
        : Ignored[e] ? state
        : Alarmed;

    public bool Enables(int state, int e) =>
        state == Alarmed ? !Halts && !Events.Controllable[e] : Free[e] || Rows.LabelsOf(state).BinarySearch(e) >= 0;
}
