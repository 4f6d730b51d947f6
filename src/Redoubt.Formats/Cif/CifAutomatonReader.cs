using Redoubt.Automata;
using Redoubt.Formats.Models;
using Redoubt.Formats.Text;
using Redoubt.Problems;

namespace Redoubt.Formats.Cif;

/// <summary>
/// Makes the automaton of one scope, with every edge whose guard may hold, and sets the guards aside as rules. That is exact
/// only while guards decide whether an event occurs and never where it leads, so anything else is refused.
/// </summary>
internal sealed class CifAutomatonReader
{
    private const string Nameless = "location";

    private readonly CifScope scope;
    private readonly CifResolver resolver;
    private readonly CifLimits limits;
    private readonly string name;
    private readonly AutomatonBuilder builder;
    private readonly Dictionary<string, Place> places = [];
    private readonly Dictionary<string, int> labels = [];
    private readonly Dictionary<int, (int Target, Predicate Guard, Place Place)> leaving = [];

    public CifAutomatonReader(CifScope scope, CifResolver resolver, CifLimits limits)
    {
        (this.scope, this.resolver, this.limits) = (scope, resolver, limits);
        name = CifNames.Decode(CifNames.Automaton, scope.Name);
        builder = new(name);
    }

    public List<CifEvent> Alphabet { get; } = [];

    public List<Rule> Guards { get; } = [];

    public ModelAutomaton Read()
    {
        ReadLocations();
        AlphabetDeclaration? declared = Single<AlphabetDeclaration>("alphabet");
        foreach (Reference reference in declared?.Events ?? [])
            Label(reference, mayAdd: true);
        foreach (Edge edge in scope.Locations.SelectMany(location => location.Edges))
            Label(edge.Event, mayAdd: declared is null);

        MonitorDeclaration? monitor = Single<MonitorDeclaration>("monitor");
        HashSet<CifEvent> listed = [.. (monitor?.Events ?? []).Select(reference => resolver.Event(reference, scope))];
        HashSet<int> monitored =
            [.. Enumerable.Range(0, Alphabet.Count).Where(e => monitor is { Events: [] } || listed.Contains(Alphabet[e]))];
        if (monitor is not null)
            limits.Copy((long)monitored.Count * scope.Locations.Count, monitor.Place);
        for (int state = 0; state < scope.Locations.Count; state++)
            ReadEdges(state, monitored);
        return new(builder.Build(), scope.Declaration.Place)
        {
            Kind = scope.Declaration.Kind!.Value,
            Alphabet = declared is null ? AlphabetSource.Transitions : AlphabetSource.Declared,
            EventPlaces = places,
        };
    }

    private void ReadLocations()
    {
        bool hasInitial = false;
        builder.Mark();
        foreach (var (number, location) in scope.Locations.Index())
        {
            if (location.Name is null && scope.Locations.Count > 1)
                throw location.Place.Error("Only an automaton's sole location may be nameless. Name this one.");
            string state = StateName(number);
            if (builder.StateNumber(state) != number)
                throw location.Place.Error($"Two locations read as {Phrases.Quote(state)}. Rename one.");
            if (Holds(location.Marked, "marked"))
                builder.Mark(state);
            if (!Holds(location.Initial, "initial"))
                continue;
            if (hasInitial)
            {
                throw location.Place.Error($"Automaton {Phrases.Quote(name)} has several initial locations, and must have one. "
                    + "Model the choice with a new first location and an unobservable, uncontrollable event to each.");
            }
            hasInitial = true;
            builder.Initial(state);
        }
        if (!hasInitial)
        {
            throw scope.Declaration.Place.Error(
                $"Automaton {Phrases.Quote(name)} has no initial location. Write 'initial;' in one.");
        }
    }

    private bool Holds(Expression? flag, string word)
    {
        Predicate value = flag is null ? Predicate.False : resolver.Predicate(flag, scope);
        return value == Predicate.True || value == Predicate.False
            ? value == Predicate.True
            : throw flag!.Place.Error(
                $"A predicate over locations after '{word}' is not supported. Write '{word};', or nothing.");
    }

    private void ReadEdges(int state, HashSet<int> monitored)
    {
        leaving.Clear();
        (Expression? Text, Predicate Value) guard = (null, Predicate.True);
        foreach (Edge edge in scope.Locations[state].Edges)
        {
            // The events of one edge share its guard.
            if (!ReferenceEquals(edge.Guard, guard.Text))
                guard = (edge.Guard, edge.Guard is null ? Predicate.True : resolver.Predicate(edge.Guard, scope));
            int label = labels[edge.Event.Name], target = Target(edge, state);
            if (guard.Value == Predicate.False)
                continue;
            if (leaving.TryAdd(label, (target, guard.Value, edge.Event.Place)))
                continue;
            var earlier = leaving[label];
            leaving[label] = earlier.Target == target
                ? earlier with { Guard = Predicate.Any(earlier.Guard, guard.Value) }
                : throw Branches(
                    edge.Event.Place, state, label, earlier.Target, target, Predicate.All(earlier.Guard, guard.Value));
        }
        foreach (var (label, (target, condition, place)) in leaving)
        {
            builder.Add(state, label, target);
            if (condition == Predicate.True)
                continue;
            if (!monitored.Contains(label))
                Guards.Add(new(place, [Alphabet[label]], Predicate.In(new(scope, state)).Implies(condition)));
            else if (target != state)
                throw Branches(place, state, label, state, target, condition);
        }
        foreach (int label in monitored)
        {
            if (!leaving.ContainsKey(label))
                builder.Add(state, label, state);
        }
    }

    private InputException Branches(Place place, int state, int label, int one, int other, Predicate guards)
    {
        string step = $"in location {Phrases.Quote(StateName(state))}, event {Phrases.Quote(Alphabet[label].Name)} leads to "
            + $"{Phrases.Quote(StateName(one))} or {Phrases.Quote(StateName(other))}";
        return place.Error(guards == Predicate.True
            ? $"Automaton {Phrases.Quote(name)} is nondeterministic: {step}. "
                + "Model the choice with an unobservable, uncontrollable event for each branch."
            : $"A guard that chooses the target is not supported: {step}. "
                + $"Give each branch its own event, or let {Phrases.Quote(name)} follow the condition in its own locations.");
    }

    private int Target(Edge edge, int source) =>
        edge.Target is null ? source
        : scope.Members.GetValueOrDefault(edge.Target).Symbol is CifLocation location ? location.Number
        : throw edge.Event.Place.Error($"Unknown location {Phrases.Quote(edge.Target)}. "
            + Spelling.Suggest(edge.Target, scope.Locations.Select(known => known.Name).OfType<string>()));

    private void Label(Reference reference, bool mayAdd)
    {
        if (labels.ContainsKey(reference.Name))
            return;
        CifEvent found = resolver.Event(reference, scope);
        if (places.TryAdd(found.Name, reference.Place))
        {
            Alphabet.Add(mayAdd
                ? found
                : throw reference.Place.Error($"Event {Phrases.Quote(found.Name)} is on an edge but not in the 'alphabet'. "
                    + "Add it there."));
        }
        labels[reference.Name] = builder.EventNumber(found.Name);
    }

    private string StateName(int state) => CifNames.Decode(CifNames.State, scope.Locations[state].Name ?? Nameless);

    private T? Single<T>(string word) where T : Declaration => scope.Statements.OfType<T>().ToList() switch
    {
        [] => null,
        [var only] => only,
        var several => throw several[1].Place.Error($"The automaton declares '{word}' twice. Merge the two."),
    };
}
