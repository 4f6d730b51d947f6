using System.Collections.Immutable;
using Redoubt.Problems;

namespace Redoubt.Certification.Interpreter;

/// <summary>Plays attacks on one supervisor, step by step, to confirm what a search says about them.</summary>
internal sealed class AttackedReplay
{
    private readonly ResolvedProblem problem;
    private readonly Model model;
    private readonly Budget budget;
    private readonly Believer supervisor;
    private readonly StateWords plantWords, beliefWords;

    // For each slot, the commands whose being on may depend on it.
    private readonly List<int>?[] watchers;

    // The belief whose pattern was last asked for, and that pattern. They serve the telling, and never the verdict.
    private readonly bool[] isOn;
    private int[]? patterned;
    private ImmutableArray<string> pattern = [];

    public AttackedReplay(ResolvedProblem problem, Model model, Budget budget)
    {
        (this.problem, this.model, this.budget, supervisor) = (problem, model, budget, new Believer(model));
        (plantWords, beliefWords) = (StateWords.OfPlant(problem), StateWords.OfSupervisor(problem, model));
        (watchers, isOn) = (new List<int>?[model.Slots.Length], new bool[model.Events.Count]);
        int[] always = Term.Reads(model.Always.Select(invariant => invariant.Holds));
        for (int e = 0; e < isOn.Length; e++)
        {
            budget.Check();
            foreach (int slot in model.Events.Controllable[e] ? ReadBy(e).Union(always) : [])
                (watchers[slot] ??= []).Add(e);
        }
    }

    /// <summary>The attack in names, up to its first damage.</summary>
    /// <param name="start">An index for every slot.</param>
    /// <param name="moves">What happens, and what is reported.</param>
    /// <param name="held">For each event, whether the attacker holds it.</param>
    /// <param name="hazards">What counts as damage.</param>
    /// <exception cref="CertificationException">The loop has no such run, or it does no damage.</exception>
    /// <exception cref="ProblemException">An event of the run has two results.</exception>
    public RiskyPair Play(int[] start, IEnumerable<AttackMove> moves, bool[] held, Hazard[] hazards)
    {
        EventTable events = model.Events;
        var plant = new TruePlant(model, hazards);
        int[] state = start[..model.ProblemSlots];
        if (!plant.IsStart(state) || !supervisor.IsStart(start))
            throw new CertificationException("An attack does not begin in an initial state.");
        var run = new AttackTrace
        {
            InitialPlantState = plantWords.Name(start),
            InitialValues = plantWords.Values(start),
            InitialSupervisorState = beliefWords.Brief(start, start),
            InitialEnabled = Enabled(start),
        };

        // Null after the alarm. Deviation is judged by a second supervisor, which hears the truth.
        int[]? belief = start, truthful = start;
        Hazard? deviation = Array.Find(hazards, hazard => hazard.IsDeviation), damage = plant.DamageIn(state);
        bool halts = problem.Problem.Alarm == Alarm.Halt, overflows = false;
        var steps = ImmutableArray.CreateBuilder<AttackStep>();
        foreach (var (e, reported) in moves.TakeWhile(_ => damage is null))
        {
            budget.Check();
            bool real = e != AttackMove.Insertion, forced = real && !Allows(belief, e);
            PlantStep? step = real ? plant.Step(state, e) : new(state, [], null, false);
            if (step is null || overflows || (belief is null && halts) || (forced && !events.Actuator[e]) || !MayReport(e, reported, held))
                throw new CertificationException($"Step {steps.Count + 1} of an attack is not possible.");
            (damage, overflows) = (step.Damage, step.Overflows);
            if (real && deviation is not null)
            {
                damage ??= !Allows(truthful, e) || (truthful is null && halts) ? deviation : null;
                truthful = events.Observable[e] ? Hear(truthful, e) : truthful;
            }
            List<ImmutableArray<string>> patterns = [];
            foreach (int report in reported)
                patterns.Add(Enabled(belief = Hear(belief, report)));
            steps.Add(new AttackStep
            {
                Event = real ? events.Names[e] : null,
                Reported = [.. reported.Select(report => events.Names[report])],
                Observable = !real || events.Observable[e],
                Forced = forced,
                Alarm = belief is null,
                PlantState = plantWords.Name(step.State),
                Changes = plantWords.Changes(state, step.State),
                SupervisorState = belief is null ? null : beliefWords.Brief(start, belief),
                Enabled = Enabled(belief),
                EnabledWithin = [.. patterns.SkipLast(1)],
            });
            state = step.State;
        }
        return damage is null
            ? throw new CertificationException("An attack does no damage.")
            : new(run with { Steps = steps.ToImmutable() },
                StateWords.Damage(problem, Array.FindIndex(model.Hazards, hazard => ReferenceEquals(hazard, damage)), state));
    }

    private bool Allows(int[]? belief, int e) => !model.Events.Controllable[e] || (belief is not null && supervisor.Enables(belief, e));

    private int[]? Hear(int[]? belief, int e) => belief is null ? null : supervisor.Follow(belief, e);

    private bool MayReport(int e, int[] reported, bool[] held)
    {
        Attacker attacker = problem.Problem.Attacker;
        bool inserts = attacker.Model == AttackerModel.InsertDelete, holdsAll = Array.TrueForAll(reported, report => held[report]);
        if (e == AttackMove.Insertion)
            return inserts && holdsAll;
        return reported.SequenceEqual(AttackMove.Honest(model.Events, e).Reported) || (held[e] && holdsAll
            && (inserts || (model.Events.Rewrites[e]?.Any(listed => listed.SequenceEqual(reported)) ?? reported.Length <= attacker.Bound)));
    }

    private IEnumerable<int> ReadBy(int e) => model.Shares[e].Select(share => share.Part.Slot.Number).Concat(Term.Reads(
        model.Shares[e].SelectMany(share => share.Moves).SelectMany(move => move.Updates.Select(update => update.Value).Append(move.Guard))
            .Concat(model.Needs[e].Select(need => need.Holds))));

    private ImmutableArray<string> Enabled(int[]? belief)
    {
        if (belief is null)
            return [];
        bool[] stale = patterned is null ? model.Events.Controllable : new bool[isOn.Length];
        for (int slot = 0; patterned is not null && slot < belief.Length; slot++)
        {
            if (belief[slot] != patterned[slot])
                watchers[slot]?.ForEach(e => stale[e] = true);
        }
        bool differs = false;
        for (int e = 0; e < isOn.Length; e++)
        {
            if (stale[e] && supervisor.Offers(belief, e) != isOn[e])
                (isOn[e], differs) = (!isOn[e], true);
        }
        patterned = belief;
        return differs ? pattern = [.. model.Events.Names.Where((_, e) => isOn[e])] : pattern;
    }
}
