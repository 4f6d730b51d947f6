using Redoubt.Formats.Models;
using Redoubt.Formats.Text;

namespace Redoubt.Formats.Cif;

/// <summary>Reads a model: its automata as written, then those that express its guards and invariants.</summary>
internal sealed class CifReader(TextFile file)
{
    private readonly CifLimits limits = new();
    private readonly CifResolver resolver = new();
    private readonly Dictionary<CifScope, ModelAutomaton> automata = [];
    private readonly Dictionary<CifScope, List<Rule>> guards = [];
    private readonly List<CifEvent> events = [];
    private readonly List<string> warnings = [];

    public ModelFile Read()
    {
        var place = new Place(file.Path);
        List<string> imports = [];
        List<CifScope> scopes = new CifExpander(resolver, limits)
            .Expand(place, CifImports.Parse(file, limits, warnings, imports));
        ReadAutomata(scopes);
        if (automata.Count == 0)
            throw place.Error("The file holds no automaton. Add one, or an instance of a definition.");

        var lowering = new Lowering(automata, limits);
        List<ModelAutomaton> all = [.. automata.Values];
        bool hasKinds = all.Exists(model => model.Kind != AutomatonKind.Unspecified);
        foreach (CifScope scope in scopes)
        {
            CheckPredicates(scope, lowering);
            all.AddRange(LowerGuards(scope, lowering));
            foreach (var (invariant, where) in Invariants(scope))
                all.AddRange(LowerInvariant(invariant, where, scope, lowering, hasKinds));
        }
        return new(all, Flags(), warnings) { Imports = imports };
    }

    private void ReadAutomata(List<CifScope> scopes)
    {
        HashSet<string> names = [];
        foreach (CifScope scope in scopes.Where(scope => scope.Declaration.Kind is not null))
        {
            var reader = new CifAutomatonReader(scope, resolver, limits);
            ModelAutomaton model = automata[scope] = reader.Read();
            if (!names.Add(model.Automaton.Name))
                throw model.Place.Error($"Two automata read as {Phrases.Quote(model.Automaton.Name)}. Rename one.");
            guards[scope] = reader.Guards;
            events.AddRange(reader.Alphabet);
        }
    }

    private void CheckPredicates(CifScope scope, Lowering lowering)
    {
        foreach (var (place, initial, condition) in scope.Statements.OfType<PredicateDeclaration>())
        {
            Predicate predicate = resolver.Predicate(condition, scope);
            if (initial && !lowering.HoldsInitially(predicate, place))
                throw place.Error("This 'initial' predicate excludes the initial locations. Change it, or them.");
            if (!initial && predicate != Predicate.True)
            {
                throw place.Error(
                    "A 'marked' predicate outside a location is not supported. Write 'marked;' in the locations instead.");
            }
        }
    }

    private List<ModelAutomaton> LowerGuards(CifScope scope, Lowering lowering)
    {
        if (!automata.TryGetValue(scope, out ModelAutomaton? owner))
            return [];
        List<ModelAutomaton> derived = lowering.Lower(new($"{owner.Automaton.Name}_guards", owner.Kind, guards[scope]));
        if (owner.Kind == AutomatonKind.Requirement && derived.Count > 0)
        {
            warnings.Add(owner.Place.Note($"The guards of {Phrases.Quote(owner.Automaton.Name)} are requirements of their own: "
                + $"{Phrases.List(derived.ConvertAll(model => model.Automaton.Name))}. Where damage names it, name them too."));
        }
        return derived;
    }

    // An invariant in a location binds only there.
    private static IEnumerable<(InvariantDeclaration Invariant, Predicate Where)> Invariants(CifScope scope) =>
        scope.Statements.OfType<InvariantDeclaration>().Select(invariant => (invariant, Predicate.True)).Concat(
            scope.Locations.SelectMany((location, number) =>
                location.Invariants.Select(invariant => (invariant, Predicate.In(new(scope, number))))));

    private List<ModelAutomaton> LowerInvariant(
        InvariantDeclaration invariant, Predicate where, CifScope scope, Lowering lowering, bool hasKinds)
    {
        Place place = invariant.Place;
        var rule = new Rule(
            place,
            invariant.Events?.Select(reference => resolver.Event(reference, scope)).ToArray(),
            where.Implies(resolver.Predicate(invariant.Condition, scope)));
        AutomatonKind kind = invariant.Kind == AutomatonKind.Unspecified && scope.Declaration.Kind == AutomatonKind.Plant
            ? AutomatonKind.Plant
            : invariant.Kind;
        limits.Step(scope.Name.Length, place);
        List<ModelAutomaton> derived =
            lowering.Lower(new(scope.NameOf(invariant.Name ?? $"invariant_line{place.Line}"), kind, [rule]));
        // Taken for part of the plant, a requirement would hide the very runs that break it.
        return kind == AutomatonKind.Unspecified && hasKinds && derived.Count > 0
            ? throw place.Error(
                "This invariant has no kind. Write 'plant' before it if it always holds, or 'requirement' if it should.")
            : derived;
    }

    private EventFlags[] Flags()
    {
        EventFlags[] flags = [.. events.Distinct().Select(e => new EventFlags(
            e.Name, e.Declaration.Controllable is bool value ? new Flag(value, true) : null, null, e.Declaration.Place))];
        if (Array.FindAll(flags, e => e.Controllable is null) is [var first, ..] plain)
        {
            warnings.Add(first.Place.Note($"The file does not say whether {Phrases.List(Array.ConvertAll(plain, e => e.Name))} "
                + "can be disabled. Such an event counts as controllable unless the problem says otherwise."));
        }
        return flags;
    }
}
