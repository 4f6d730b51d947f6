using System.Collections.Immutable;
using Redoubt.Automata;
using Redoubt.Certification;
using Redoubt.Problems;

namespace Redoubt.Runtime;

/// <summary>
/// One moment in a run of plant, attacker and supervisor. A move gives a new moment and leaves this one as it is. The moments
/// that come from one <see cref="Start"/> share tables, so use them on one thread at a time.
/// </summary>
internal sealed class Simulation
{
    private const string NoActuator = "it is not one of the problem's actuators";

    private readonly Beliefs beliefs;
    private readonly Transducer? attacker;
    private readonly ulong[] key;
    private readonly KeyTable? belief;
    // Every state that a nondeterministic attacker can be in after this run, so that no later move of it is ruled out.
    private readonly int[] attackerStates;

    private Simulation(AttackedLoop loop, Beliefs beliefs, Transducer? attacker)
    {
        (Loop, this.beliefs, this.attacker) = (loop, beliefs, attacker);
        (key, State, belief) = (loop.InitialKey(), loop.Supervisor.Initial, beliefs.Initial(
            e => loop.Supervisor.Allows(loop.Supervisor.Initial, e)));
        attackerStates = [.. attacker?.InitialStates ?? []];
        Damage = loop.Plant.Describe(key);
        Enabled = loop.Supervisor.Enabled(State);
    }

    private Simulation(Simulation before, Choice choice)
    {
        (Previous, Loop, beliefs, attacker) = (before, before.Loop, before.beliefs, before.attacker);
        var (e, reported) = choice.Move;
        EventTable events = Loop.Problem.Events;
        key = [.. before.key];
        if (e != AttackMove.Insertion && Loop.Step(before.key, e, key, out bool damage) && damage)
            Damage = Loop.Plant.Describe(key) ?? AttackedLoop.Deviation;
        (State, belief) = (before.State, before.belief);
        foreach (int report in reported.Where(report => events.Observable[report]))
        {
            State = Loop.Supervisor.Next(State, report);
            belief = beliefs.After(belief, report, Alarm ? null : hidden => Loop.Supervisor.Allows(State, hidden));
        }
        Enabled = State == before.State ? before.Enabled : Loop.Supervisor.Enabled(State);
        attackerStates = choice.AttackerStates;
        Excess = Refusals.ByPowers(Loop.Problem, choice.Move) ?? (choice.Forced && !events.Actuator[e] ? NoActuator : null);
        LastStep = new AttackStep
        {
            Event = e == AttackMove.Insertion ? null : events.Names[e],
            Reported = [.. reported.Select(report => events.Names[report])],
            Observable = e == AttackMove.Insertion || events.Observable[e],
            Forced = choice.Forced,
            Alarm = Alarm,
            PlantState = PlantState,
            SupervisorState = SupervisorState,
            Enabled = Enabled,
        };
    }

    /// <summary>The moment before the last step; null at the start.</summary>
    public Simulation? Previous { get; }

    /// <summary>The step that led here; null at the start.</summary>
    public AttackStep? LastStep { get; }

    /// <summary>The true state of the plant; for several automata, their states in brackets.</summary>
    public string PlantState => Loop.Plant.StateName(key);

    /// <summary>The state of the supervisor, or null after the alarm.</summary>
    public string? SupervisorState => Alarm ? null : Loop.Supervisor.StateName(State);

    /// <summary>
    /// Where the plant could be after the same reports with no attack: nowhere after the alarm, or if the reports need an
    /// attack. Null once there have been more than 50,000 such states.
    /// </summary>
    public ImmutableArray<string>? BelievedStates => belief is null ? null : [.. beliefs.Names(belief)];

    /// <summary>The states that the given attacker can be in; none without one.</summary>
    public ImmutableArray<string> AttackerStates => [.. attackerStates.Select(state => attacker!.StateName(state))];

    /// <summary>The controllable events that the supervisor enables.</summary>
    public ImmutableArray<string> Enabled { get; }

    /// <summary>Whether the alarm has been raised.</summary>
    public bool Alarm => State == GivenSupervisor.Alarmed;

    /// <summary>The damage that has ended the run, in words, or null.</summary>
    public string? Damage { get; }

    /// <summary>
    /// Each event that can happen now, those that need an actuator included. With a given attacker there is a move for each of
    /// its answers and insertions; without one, <see cref="SimulationMove.Reported"/> is left for the caller to fill in.
    /// </summary>
    public ImmutableArray<SimulationMove> Possible => HasEnded ? [] : [.. PossibleMoves()];

    internal AttackedLoop Loop { get; }

    /// <summary>The supervisor's state, by number.</summary>
    internal int State { get; }

    internal bool HasEnded => Damage is not null || Loop.IsHalted(State);

    /// <summary>How the given attacker went beyond the problem's bounds in the last step, or null.</summary>
    internal string? Excess { get; }

    /// <summary>The start of a run.</summary>
    /// <param name="problem">A problem with a <see cref="Problem.Supervisor"/>.</param>
    /// <param name="attacker">An attacker to play as written. Without one the caller attacks, within the bounds.</param>
    /// <param name="cancellation">Ends the work on a supervisor whose states must first be worked out.</param>
    /// <exception cref="ProblemException">The problem, its supervisor or the attacker is not valid.</exception>
    /// <exception cref="OperationCanceledException">Cancelled.</exception>
    public static Simulation Start(Problem problem, Transducer? attacker = null, CancellationToken cancellation = default)
    {
        var resolved = new ResolvedProblem(problem);
        var budget = new Budget(null, cancellation);
        if (attacker is not null)
            _ = new GivenAttacker(resolved, attacker);
        return Budget.Guarded(() =>
        {
            GivenSupervisor written = GivenSupervisor.Of(resolved, problem.Supervisor, budget);
            var loop = new AttackedLoop(resolved, written.WithDetector(budget), written, budget);
            return new Simulation(loop, new Beliefs(resolved, budget), attacker);
        });
    }

    /// <summary>Who prevents a move, in words, or null if it is possible.</summary>
    /// <param name="move">The move.</param>
    /// <exception cref="ProblemException">It names an unknown event.</exception>
    public string? WhyNot(SimulationMove move) => Budget.Guarded(() => Resolve(move, out _));

    /// <summary>The moment after a move.</summary>
    /// <param name="move">The move.</param>
    /// <exception cref="ProblemException">It names an unknown event.</exception>
    /// <exception cref="InvalidOperationException">It is not possible; see <see cref="WhyNot"/>.</exception>
    public Simulation After(SimulationMove move) => Budget.Guarded(() => Resolve(move, out Choice choice) is { } reason
        ? throw new InvalidOperationException($"The move is not possible: {reason}.")
        : new Simulation(this, choice));

    /// <summary>Every moment from the start to this one.</summary>
    internal List<Simulation> History()
    {
        List<Simulation> moments = [];
        for (Simulation? moment = this; moment is not null; moment = moment.Previous)
            moments.Add(moment);
        moments.Reverse();
        return moments;
    }

    private IEnumerable<SimulationMove> PossibleMoves()
    {
        EventTable events = Loop.Problem.Events;
        ulong[] next = new ulong[Loop.Width];
        foreach (int e in Enumerable.Range(0, events.Count).Where(e => Loop.Plant.Step(key, e, next)).Append(
            AttackMove.Insertion))
        {
            string? name = e == AttackMove.Insertion ? null : events.Names[e];
            bool forced = name is not null && !Loop.Supervisor.Allows(State, e);
            if (attacker is null && name is not null && (!forced || Loop.CanForce(State, e)))
                yield return new(name) { Forced = forced };
            HashSet<string> seen = [];
            foreach (TransducerMove answer in Answers(e, forced).Where(
                a => seen.Add(string.Join(' ', a.Reported.Select(Number)))))
            {
                yield return new(name) { Forced = forced, Reported = answer.Reported };
            }
        }
    }

    private string? Resolve(SimulationMove move, out Choice choice)
    {
        ArgumentNullException.ThrowIfNull(move);
        choice = default;
        EventTable events = Loop.Problem.Events;
        int e = move.Event is null ? AttackMove.Insertion : Number(move.Event);
        int[]? reported = move.Reported?.Select(Number).ToArray();
        if (HasEnded)
        {
            return Damage is null
                ? "the run has ended, since the alarm halted the plant"
                : $"the run has ended in damage ({Damage})";
        }

        if (move.Event is not null && !Loop.Plant.Step(key, e, new ulong[Loop.Width]))
            return Refusals.ByPlant(Loop, key, move.Event);

        bool forced = move.Event is not null && !Loop.Supervisor.Allows(State, e);
        if (attacker is not null)
        {
            if (Answers(e, forced) is not [var first, ..] answers)
            {
                return !forced ? "the attacker has no insertion here"
                    : $"{WhoHasItOff(move.Event!)}, and the attacker does not switch it on";
            }
            ImmutableArray<string> told = move.Reported ?? first.Reported;
            int[] targets = [.. answers.Where(a => a.Reported.SequenceEqual(told)).Select(a => a.Target).Distinct()];
            choice = new(new(e, [.. told.Select(Number)]), forced, targets);
            return targets.Length > 0 ? null
                : $"the attacker has no such move here; it would report [{string.Join(", ", first.Reported)}]";
        }

        if (move.Event is null && reported is null or [])
            return "an insertion needs a report";
        if (move is { Forced: true, Event: not null } && !events.Actuator[e])
            return NoActuator;
        if (forced && !move.Forced)
            return WhoHasItOff(move.Event!) + (Loop.CanForce(State, e) ? "; the attacker can force it" : "");
        choice = new(reported is null ? AttackMove.Honest(events, e) : new(e, reported), forced, []);
        return Refusals.ByPowers(Loop.Problem, choice.Move);
    }

    // What the given attacker can answer, the honest answers that it leaves unwritten included.
    private List<TransducerMove> Answers(int e, bool forced)
    {
        EventTable events = Loop.Problem.Events;
        string? name = e == AttackMove.Insertion ? null : events.Names[e];
        bool hidden = name is not null && !events.Observable[e];
        List<TransducerMove> answers = [];
        foreach (int state in attackerStates.Where(state => !forced || attacker!.Actuators(state).Contains(name!)))
        {
            int before = answers.Count;
            foreach (TransducerMove move in attacker!.MovesFrom(state))
            {
                if (move.Event == name)
                    answers.Add(move);
            }
            if (answers.Count == before && name is not null)
                answers.Add(new(state, name, hidden ? [] : [name], state));
        }
        return answers;
    }

    private string WhoHasItOff(string name) => Alarm
        ? "the alarm has disabled every controllable event"
        : Refusals.BySupervisor(Loop, State, [.. History().SelectMany(moment => moment.LastStep?.Reported ?? [])], name);

    private int Number(string name) => Loop.Problem.Events.Require(name, "the move");

    private readonly record struct Choice(AttackMove Move, bool Forced, int[] AttackerStates);
}
