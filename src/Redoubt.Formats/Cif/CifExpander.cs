using Redoubt.Formats.Text;

namespace Redoubt.Formats.Cif;

/// <summary>Builds the tree of groups and automata, with a scope of its own for every instance of a definition.</summary>
internal sealed class CifExpander(CifResolver resolver, CifLimits limits)
{
    // In tokens: about the memory of a scope, and the characters of a dotted name that count as one.
    private const int CostOfInstance = 20, CharactersPerToken = 16;

    private readonly Queue<Deferred> waiting = [];
    private readonly Dictionary<string, Place> eventNames = [];

    /// <summary>Every scope, each before those inside it.</summary>
    public List<CifScope> Expand(Place file, List<Declaration> declarations)
    {
        var root = new CifScope("", new(file, "", declarations), null);
        Declare(root, declarations);
        while (waiting.TryDequeue(out Deferred? deferred))
            _ = deferred.Value;

        List<CifScope> scopes = [];
        void Collect(Symbol component)
        {
            var scope = (CifScope)(component is Deferred instance ? instance.Value : component);
            scopes.Add(scope);
            scope.Components.ForEach(Collect);
        }

        Collect(root);
        return scopes;
    }

    private void Declare(CifScope scope, List<Declaration> body)
    {
        foreach (Declaration declaration in body)
        {
            Place place = declaration.Place;
            switch (declaration)
            {
                case EventDeclaration e:
                    string name = CifNames.Decode(CifNames.Event, NameIn(scope, e.Name, place));
                    scope.Add(e.Name, new CifEvent(name, e), place);
                    if (!eventNames.TryAdd(name, place))
                    {
                        throw place.Error(
                            $"This event and the one at {eventNames[name]} both read as {Phrases.Quote(name)}. Rename one.");
                    }

                    break;
                case ValueDeclaration value:
                    Defer(scope, value.Name, place, () => resolver.Predicate(value.Value, scope));
                    break;
                case InstanceDeclaration instance:
                    scope.Components.Add(Defer(scope, instance.Name, place, () => Instantiate(instance, scope)));
                    break;
                case ComponentDeclaration { Parameters: not null } definition:
                    scope.Add(definition.Name, new CifDefinition(definition, scope), place);
                    break;
                case ComponentDeclaration component:
                    Declare(Open(component, scope), component.Body);
                    break;
                case LocationDeclaration location:
                    if (location.Name is not null)
                        scope.Add(location.Name, new CifLocation(scope, scope.Locations.Count), place);
                    scope.Locations.Add(location);
                    foreach (InvariantDeclaration invariant in location.Invariants)
                        Reserve(scope, invariant);
                    break;
                case InvariantDeclaration invariant:
                    Reserve(scope, invariant);
                    scope.Statements.Add(invariant);
                    break;
                default:
                    scope.Statements.Add(declaration);
                    break;
            }
        }
    }

    private static void Reserve(CifScope scope, InvariantDeclaration invariant)
    {
        if (invariant.Name is not null)
            scope.Add(invariant.Name, new CifInvariant(), invariant.Place);
    }

    // Groups of one name are merged, which is how imported files add to a namespace.
    private CifScope Open(ComponentDeclaration component, CifScope container)
    {
        if (component.Kind is null
            && container.Members.GetValueOrDefault(component.Name).Symbol is CifScope { Declaration.Kind: null } group)
        {
            return group;
        }

        var scope = new CifScope(NameIn(container, component.Name, component.Place), component, container);
        container.Add(component.Name, scope, component.Place);
        container.Components.Add(scope);
        return scope;
    }

    private CifScope Instantiate(InstanceDeclaration instance, CifScope container)
    {
        Place place = instance.Place;
        var definition = resolver.Find<CifDefinition>(instance.Definition, container, "a definition");
        ComponentDeclaration text = definition.Declaration;
        for (CifScope? around = container; around is not null; around = around.Container)
        {
            if (ReferenceEquals(around.Definition?.Declaration, text))
            {
                throw place.Error(
                    $"Definition {Phrases.Quote(text.Name)} is recursive: it holds an instance of itself. Break the cycle.");
            }
        }
        if (text.Parameters!.Length != instance.Arguments.Length)
        {
            throw place.Error($"Definition {Phrases.Quote(text.Name)} takes {text.Parameters.Length} arguments, "
                + $"not {instance.Arguments.Length}. Give one for each parameter.");
        }
        limits.Copy(text.Tokens + CostOfInstance, place);
        var scope = new CifScope(NameIn(container, instance.Name, place), text with { Place = place }, container, definition);
        foreach (var (parameter, argument) in text.Parameters.Zip(instance.Arguments))
            Defer(scope, parameter.Name, argument.Place, () => Bind(parameter, argument, scope), isParameter: true);
        Declare(scope, text.Body);
        return scope;
    }

    private Symbol Bind(Parameter parameter, Expression argument, CifScope instance)
    {
        CifScope caller = instance.Container!;
        InputException Unfit(string wanted) =>
            argument.Place.Error(
                $"Parameter {Phrases.Quote(parameter.Name)} takes {wanted}. Give it one, or change the parameter.");

        switch (parameter.Kind)
        {
            case ParameterKind.Event:
                CifEvent given = resolver.Event(argument, caller);
                return parameter.Controllable is bool controllable && given.Declaration.Controllable != controllable
                    ? throw Unfit(controllable ? "a controllable event" : "an uncontrollable event")
                    : given;
            case ParameterKind.Location:
                return resolver.Find<CifLocation>(argument, caller, "a location");
            case ParameterKind.Value:
                return resolver.Predicate(argument, caller);
            default:
                var wanted = resolver.Find<CifDefinition>(parameter.Definition!, instance, "a definition").Declaration;
                var component = resolver.Find<CifScope>(argument, caller, "an instance");
                return ReferenceEquals(component.Definition?.Declaration, wanted)
                    ? component
                    : throw Unfit($"an instance of {Phrases.Quote(wanted.Name)}");
        }
    }

    private Deferred Defer(CifScope scope, string name, Place place, Func<Symbol> compute, bool isParameter = false)
    {
        var deferred = new Deferred(name, place, compute, isParameter);
        scope.Add(name, deferred, place);
        waiting.Enqueue(deferred);
        return deferred;
    }

    private string NameIn(CifScope scope, string member, Place place)
    {
        if (scope.Depth >= CifLimits.DeepestNesting)
            throw CifLimits.TooDeep(place);
        limits.Copy((scope.Name.Length + member.Length) / CharactersPerToken, place);
        return scope.NameOf(member);
    }
}
