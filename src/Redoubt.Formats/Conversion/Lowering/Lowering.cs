using System.Text.RegularExpressions;
using Redoubt.Automata;
using Redoubt.Formats.Models;
using Redoubt.Formats.Text;
using Redoubt.Problems;

namespace Redoubt.Formats.Conversion;

/// <summary>
/// Expresses guards and invariants over locations as automata of their own, for formats that hold no data. That is exact only
/// while guards decide whether an event occurs and never where it leads, so anything else is refused.
/// </summary>
internal sealed class Lowering
{
    internal const string Advice = "Choose a format that holds data: .cif, .yaml or .json.";

    // In steps of a product: writing out one operator.
    private const int CostOfOperator = 100;

    private readonly ModelFile file;
    private readonly List<ModelAutomaton> plain;
    private readonly Predicates predicates;
    private readonly LoweringLimits limits = new();
    private readonly Monitors monitors;

    private Lowering(ModelFile file)
    {
        this.file = file;
        if (file.Data.Variables is [var variable, ..])
            throw variable.Place.Error($"Plain automata cannot hold variable {Phrases.Quote(variable.Item.Name)}. {Advice}");
        if (file.Data.Marked.Concat(file.Data.Forbidden).FirstOrDefault(one => !one.Item.Is(true)) is { } condition)
            throw condition.Place.Error($"Plain automata cannot hold a 'marked' predicate or a forbidden condition. {Advice}");
        plain = [.. file.Automata.Select(WithoutGuards)];
        predicates = new(plain, file.Data.Definitions.Select(definition => definition.Item));
        monitors = new(plain, limits);
    }

    /// <summary>The file with plain automata only: its own, then those that are <see cref="ModelAutomaton.Derived"/>.</summary>
    /// <exception cref="InputException">It has variables, or something else that plain automata cannot express.</exception>
    public static ModelFile ToPlain(ModelFile file) =>
        file.Data.IsEmpty && !file.Automata.Any(model => model.Automaton.HasData)
            ? file
            : DeepStack.Run(() => new Lowering(file).Lower());

    /// <summary>
    /// The file with each invariant that lowers to several automata cut into those parts, and each named as its automaton is:
    /// <c>R_1</c>, <c>R_2</c>. A problem may name such a part as damage.
    /// </summary>
    /// <exception cref="InputException">The file cannot be lowered.</exception>
    public static ModelFile NameParts(ModelFile file) => DeepStack.Run(() => new Lowering(file).Cut());

    private ModelFile Lower()
    {
        foreach (var initial in file.Data.Initial)
        {
            if (!monitors.HoldsInitially(predicates.Of(initial.Item, initial.Place), initial.Place))
                throw initial.Place.Error("This 'initial' predicate excludes the initial locations. Change it, or them.");
        }
        var derived = Restrictions().SelectMany(one => monitors.Lower(one.Restriction)).Select(part => part.Model);
        return file with { Automata = [.. plain, .. derived], Data = new() };
    }

    private ModelFile Cut()
    {
        List<Declared<Invariant>> invariants = [];
        foreach (var (restriction, source) in Restrictions())
        {
            foreach (var (model, rules) in monitors.Lower(restriction).Where(_ => source is not null))
            {
                foreach (Rule rule in rules)
                {
                    string name = model.Automaton.Name;
                    Expression condition = Predicates.ToExpression(rule.Condition, () => limits.Step(CostOfOperator, rule.Place));
                    invariants.AddRange((rule.Events?.Select(e => Invariant.Needs(name, e, condition))
                        ?? [Invariant.Always(name, condition)]).Select(item => source! with { Item = item, Place = rule.Place }));
                }
            }
        }
        return file with { Data = file.Data with { Invariants = invariants } };
    }

    // In the order of the file's scopes, on which the numbers in the names depend.
    private IEnumerable<(Restriction Restriction, Declared<Invariant>? Source)> Restrictions()
    {
        int next = 0;
        foreach (var group in file.Data.Invariants.GroupBy(invariant => (invariant.Item.Name, invariant.Kind)))
        {
            var first = group.First();
            string scope = first.Item.Name[..(first.Item.Name.LastIndexOf('.') + 1)];
            int before = first.Owner is { } owner ? plain.FindIndex(model => model.Automaton.Name == owner) + 1
                : plain.FindIndex(model => model.Automaton.Name.StartsWith(scope, StringComparison.Ordinal));
            for (; next < before; next++)
                yield return (Guards(next), null);
            // Unnamed invariants on one line are numbered afresh, since each may give any number of automata.
            string name = Regex.Replace(first.Item.Name, @"(?<=(^|\.)invariant_line\d+)_\d+$", "");
            yield return (new(name, first.Kind, [.. group.Select(invariant => new Rule(invariant.Place,
                invariant.Item.Event is { } e ? [e] : null, predicates.Of(invariant.Item.Condition, invariant.Place)))]), first);
        }
        for (; next < plain.Count; next++)
            yield return (Guards(next), null);
    }

    private Restriction Guards(int index)
    {
        ModelAutomaton model = file.Automata[index];
        List<Rule> rules = [];
        IEnumerable<GuardedTransition> edges = model.Automaton.HasData ? model.Automaton.GuardedTransitions : [];
        foreach (var choice in edges.GroupBy(edge => (edge.Source, edge.Event)))
        {
            Place place = file.Data.Places.GetValueOrDefault(choice.First().Guard ?? Expression.True, model.Place);
            Predicate guard = Predicate.Any([.. choice.Select(edge => predicates.Of(edge.Guard ?? Expression.True, place))]);
            if (guard != Predicate.True)
                rules.Add(new(place, [choice.Key.Event], Predicate.In(new(plain[index], choice.Key.Source)).Implies(guard)));
        }
        return new($"{model.Automaton.Name}_guards", model.Kind, [.. rules.OrderBy(rule => rule.Place.Line)]);
    }

    private ModelAutomaton WithoutGuards(ModelAutomaton model)
    {
        Automaton automaton = model.Automaton;
        if (!automaton.HasData)
            return model;
        string name = Phrases.Quote(automaton.Name);
        if (automaton.InitialStates.Count > 1)
            throw model.Place.Error($"Automaton {name} has several initial locations, and a plain one has one. {Advice}");
        var states = Enumerable.Range(0, automaton.StateCount);
        var builder = new AutomatonBuilder(automaton.Name).States(states.Select(automaton.StateName)).Events(automaton.Alphabet)
            .Initial(automaton.StateName(automaton.Initial)).Mark(states.Where(automaton.IsMarked).Select(automaton.StateName));
        foreach (var choice in automaton.GuardedTransitions.GroupBy(edge => (edge.Source, edge.Event)))
        {
            GuardedTransition first = choice.First();
            if (choice.FirstOrDefault(edge => edge.Target != first.Target || !edge.Updates.IsEmpty) is { } other)
            {
                throw file.Data.Places.GetValueOrDefault(other.Guard ?? Expression.True, model.Place).Error(
                    $"Plain automata cannot express an update, or a guard that chooses the target, as {name} has for "
                    + $"{Phrases.Quote(first.Event)} in {Phrases.Quote(automaton.StateName(first.Source))}. {Advice}");
            }
            builder.Add(first.Source, builder.EventNumber(first.Event), first.Target);
        }
        return model with { Automaton = builder.Build() };
    }
}
