using System.Collections.Immutable;
using System.Numerics;
using Redoubt.Diagrams;
using Redoubt.Problems;

namespace Redoubt.Certification.Symbolic;

/// <summary>Some of an event's steps. No state has two steps on one event.</summary>
/// <param name="Event">The event.</param>
/// <param name="From">The states that have such a step.</param>
/// <param name="Steps">The steps.</param>
internal sealed record Edge(int Event, int From, Relation Steps);

/// <summary>
/// The loop with no attack, as diagrams: a field for each slot, and a last one for the alarm. After the alarm the supervisor's
/// own slots hold 0. A step that leaves a range, or does damage by breaking a <c>needs</c>, ends the run in no state.
/// </summary>
internal sealed class HonestLoop
{
    private readonly bool halts;
    private readonly int[] endings;

    public HonestLoop(Model model, ImmutableArray<string> order, Alarm alarm, Budget budget)
    {
        (Model, halts) = (model, alarm == Alarm.Halt);
        int[] slots = SlotOrder.Of(model, order, budget), fields = new int[slots.Length], sizes = new int[slots.Length + 1];
        for (int field = 0; field < slots.Length; field++)
            (fields[slots[field]], sizes[field]) = (field, Copy.FieldSize(model.Slots[slots[field]]));
        sizes[AlarmField] = 2;
        Forest = new Forest(sizes, budget);
        Copy = new Copy(model, Forest, fields);

        var readers = new List<Constraint>?[slots.Length];
        foreach (Constraint invariant in model.Always)
        {
            foreach (int slot in HonestEvent.Binds(model, invariant) ? Term.Reads(invariant.Holds) : [])
                (readers[slot] ??= []).Add(invariant);
        }
        Events = new HonestEvent[model.Events.Count];
        endings = new int[Events.Length];
        for (int e = 0; e < Events.Length; e++)
        {
            budget.Check();
            Events[e] = new HonestEvent(Copy, e, readers);
            endings[e] = Events[e].Overflows;
        }
        foreach (Hazard hazard in model.Hazards)
        {
            foreach (Constraint need in hazard.Needs)
                endings[need.Event] = Forest.Or(endings[need.Event], Forest.Not(Copy.Where(need.Holds)));
        }
        (PlantStarts, Starts) = InitialStates();
    }

    public Model Model { get; }

    public Forest Forest { get; }

    public Copy Copy { get; }

    public HonestEvent[] Events { get; }

    /// <summary>The problem's initial states, with anything in the supervisor's slots.</summary>
    public int PlantStarts { get; }

    public int Starts { get; }

    /// <summary>
    /// Whether the loop goes on past the alarm. It is off until an alarm is known to happen, since it makes every step read
    /// the last field.
    /// </summary>
    public bool TracksAlarm { get; set; }

    public int AlarmField => Model.Slots.Length;

    public int Alarmed => Forest.Is(AlarmField, 1);

    /// <summary>The part of a condition that applies before the alarm.</summary>
    public int Calm(int condition) => TracksAlarm ? Forest.Minus(condition, Alarmed) : condition;

    /// <summary>Where an event happens, before the alarm or after it.</summary>
    public int Happens(HonestEvent e) => Forest.Or(Calm(e.Happens), AfterAlarm(e, e.Possible));

    public int Clash(HonestEvent e) => Forest.Or(Calm(e.Clash), AfterAlarm(e, e.UnguidedClash));

    public List<Edge> Edges()
    {
        List<Edge> edges = [];
        int[] own = TracksAlarm ? Copy.Fields[Model.ProblemSlots..] : [];
        int raising = TracksAlarm ? Forest.And(own.Select(field => Forest.Becomes(field, 0)).Append(Forest.Becomes(AlarmField, 1))) : 0;
        foreach (HonestEvent e in Events)
        {
            int stops = Forest.Or(endings[e.Number], Forest.Or(Clash(e), Calm(e.MovesUnseen)));
            if (Forest.Minus(Calm(Forest.Minus(e.Happens, e.Alarms)), stops) is not Forest.Empty and int followed)
                edges.Add(new Edge(e.Number, followed, e.Followed(followed)));
            if (TracksAlarm && Forest.Minus(Calm(e.Alarms), stops) is not Forest.Empty and int alarming)
                edges.Add(new Edge(e.Number, alarming, e.Unfollowed(alarming, raising, [.. own, AlarmField])));
            if (Forest.Minus(AfterAlarm(e, e.Possible), stops) is not Forest.Empty and int unguided)
                edges.Add(new Edge(e.Number, unguided, e.Unfollowed(unguided, Forest.Full, [])));
        }
        return edges;
    }

    /// <summary>The marked states of a set. After the alarm the supervisor has no say.</summary>
    public int MarkedIn(int set)
    {
        List<int> locations = [], ownLocations = [];
        foreach (Part part in Model.Parts)
        {
            if (part.Role != Role.Recogniser && (Copy.CanBreak(part.Slot) || !part.Automaton.MarksEveryState))
            {
                (part.Role == Role.Supervisor ? ownLocations : locations).Add(
                    Forest.Where(Copy.Fields[part.Slot.Number], state => state < part.Slot.Size && part.Automaton.IsMarked(state)));
            }
        }
        set = Narrowed(Forest.And(set, Forest.And(locations)), Model.Marked);
        int marked = Narrowed(Forest.And(set, Forest.And(ownLocations)), Model.SupervisorMarked);
        return TracksAlarm ? Forest.Or(marked, Forest.And(set, Alarmed)) : marked;
    }

    /// <summary>A set with anything in the slots of recognisers and, if asked, in the supervisor's and the alarm.</summary>
    /// <param name="set">The set.</param>
    /// <param name="keepsSupervisor">Whether the supervisor's slots and the alarm stay.</param>
    /// <param name="kept">The fields that stay.</param>
    public int Project(int set, bool keepsSupervisor, out List<int> kept)
    {
        List<int> dropped = [];
        kept = [];
        foreach (Slot slot in Model.Slots)
        {
            bool drops = slot.Role == Role.Recogniser || (slot.Role == Role.Supervisor && !keepsSupervisor);
            (drops ? dropped : kept).Add(Copy.Fields[slot.Number]);
        }
        (keepsSupervisor || !TracksAlarm ? kept : dropped).Add(AlarmField);
        return dropped.Count == 0 ? set : Forest.Exists(set, Forest.Select(dropped));
    }

    /// <summary>The number of states of plant and requirements in a set.</summary>
    public BigInteger PlantStates(int set) => Forest.Count(Project(set, keepsSupervisor: false, out List<int> kept), kept);

    /// <summary>An index for each slot, from one for each field.</summary>
    public int[] SlotsOf(int[] member) => Array.ConvertAll(Copy.Fields, field => member[field]);

    private int AfterAlarm(HonestEvent e, int condition) =>
        TracksAlarm && !halts && !Model.Events.Controllable[e.Number] ? Forest.And(condition, Alarmed) : Forest.Empty;

    private int Narrowed(int set, Term[] conditions)
    {
        foreach (Term condition in conditions)
            set = Forest.And(set, Copy.Where(condition));
        return set;
    }

    private (int Plant, int Loop) InitialStates()
    {
        List<int> plant = [Forest.Is(AlarmField, 0)], own = [];
        foreach (Slot slot in Model.Slots)
            (slot.Role == Role.Supervisor ? own : plant).Add(Forest.OneOf(Copy.Fields[slot.Number], slot.Starts));
        int starts = Narrowed(Forest.And(plant), Model.Initial);
        foreach (Constraint invariant in Model.Always)
            starts = invariant.Role == Role.Plant ? Holding(starts, invariant) : starts;
        int allowed = Narrowed(Forest.And(starts, Forest.And(own)), Model.SupervisorInitial);
        foreach (Constraint invariant in Model.Always)
            allowed = invariant.Role != Role.Plant && HonestEvent.Binds(Model, invariant) ? Holding(allowed, invariant) : allowed;
        return (starts, allowed);
    }

    private int Holding(int set, Constraint invariant) => Forest.And(set, Copy.Where(invariant.Holds));
}
