using System.Collections.Immutable;
using Redoubt.Automata;
using Redoubt.Formats.Models;
using Redoubt.Formats.Text;
using Redoubt.Formats.Trees;
using Redoubt.Problems;

namespace Redoubt.Formats.Loading;

/// <summary>The events of the plant and the requirements, against which every other mention of an event is checked.</summary>
internal sealed class KnownEvents
{
    private readonly NameTable table = new();

    public KnownEvents(Problem problem)
    {
        foreach (string name in problem.Plant.Concat(problem.Requirements).SelectMany(automaton => automaton.Alphabet))
            table.Number(name);
        Inputs = [.. problem.Variables.SelectMany(variable => variable.Events)];
        foreach (string name in Inputs)
            table.Number(name);
    }

    public IReadOnlyList<string> Names => table.Names;

    /// <summary>The events of input variables, which are never controllable.</summary>
    public IReadOnlyList<string> Inputs { get; }

    public bool Contains(string name) => table.Find(name) >= 0;

    public string Unknown(string name, string where) =>
        $"Unknown event {Phrases.Quote(name)} in {where}. {Spelling.Suggest(name, Names)}";

    public string Require(ScalarNode name, string key) =>
        Contains(name.Text) ? name.Text : throw name.Place.Error(Unknown(name.Text, $"'{key}'"));

    /// <summary>
    /// The events listed under a key, or null if it is absent. A pattern passes over the <paramref name="unfit"/>.
    /// </summary>
    public ImmutableArray<string>? Read(MapNode? map, string key, HashSet<string>? unfit = null) =>
        map?.Names(key) is { } names ? [.. names.SelectMany(name => Expand(name, key, unfit)).Distinct()] : null;

    /// <summary>The event with this name, or else those that it matches as a pattern.</summary>
    public List<string> Expand(ScalarNode name, string key, HashSet<string>? unfit = null) =>
        Expand(name.Text, unfit) is [_, ..] found ? found : throw name.Place.Error(Unmatched(name.Text, $"'{key}'"));

    /// <summary>The events in the values of a command-line flag, or null if it is not given.</summary>
    public ImmutableArray<string>? Resolve(IReadOnlyList<string>? raw, string flag, HashSet<string>? unfit = null) => raw is null
        ? null
        : [.. FlagValues.Split(raw, Contains)
            .SelectMany(name => Expand(name, unfit) is [_, ..] found ? found : throw new ProblemException(Unmatched(name, flag)))
            .Distinct()];

    /// <summary>The problem with an invariant for each event that an invariant's pattern matches.</summary>
    public Problem ExpandInvariants(Problem problem)
    {
        ImmutableArray<Invariant> Each(ImmutableArray<Invariant> invariants) => [.. invariants.SelectMany(invariant =>
            invariant.Event is { } text && !Contains(text) && Expand(text, null) is [_, ..] found
                ? found.ConvertAll(name => Invariant.Needs(invariant.Name, name, invariant.Condition))
                : [invariant])];

        return problem is { PlantInvariants: [], RequirementInvariants: [], Rules: null } ? problem : problem with
        {
            PlantInvariants = Each(problem.PlantInvariants),
            RequirementInvariants = Each(problem.RequirementInvariants),
            Rules = problem.Rules is { } rules ? rules with { Guards = Each(rules.Guards) } : null,
        };
    }

    /// <summary>Checks the events of automata that watch the plant together, and settles which events they range over.</summary>
    /// <param name="watchers">The parts of a supervisor, or the recogniser of a damage language.</param>
    /// <param name="consequence">What it means that they ignore an event.</param>
    /// <param name="note">Told where a forgotten alphabet is likely.</param>
    /// <param name="readsStart">Whether they may have start events, which are checked once the initial states are listed.</param>
    public ImmutableArray<Automaton> Fit(
        IReadOnlyList<ModelAutomaton> watchers, string consequence, Action<string> note, bool readsStart = false)
    {
        foreach (ModelAutomaton watcher in watchers)
        {
            if (watcher.Automaton.Alphabet.FirstOrDefault(name => !Contains(name) && !(readsStart && Starts.LooksLikeOne(name))) is { } name)
            {
                throw watcher.PlaceOf(name)
                    .Error(Unknown(name, $"{Phrases.Quote(watcher.Automaton.Name)}: the plant does not have it"));
            }
        }
        ImmutableArray<Automaton> fitted =
            [.. watchers.Select(w => w.Alphabet == AlphabetSource.Unknown ? w.Automaton.WithEvents(Names) : w.Automaton)];
        if (watchers.FirstOrDefault(w => w.Alphabet == AlphabetSource.Transitions) is { } undeclared
            && Names.Except(fitted.SelectMany(automaton => automaton.Alphabet)).ToList() is [_, ..] ignored)
        {
            note(undeclared.Place.Note(
                $"{Phrases.Quote(undeclared.Automaton.Name)} has no 'alphabet' and never mentions {Phrases.List(ignored)}, {consequence}"));
        }
        return fitted;
    }

    private List<string> Expand(string text, HashSet<string>? unfit) =>
        Contains(text) ? [text] : NamePattern.Is(text) ? NamePattern.Matches(text, Names.Except(unfit ?? [])) : [];

    private string Unmatched(string text, string where) => NamePattern.Is(text)
        ? $"The pattern {Phrases.Quote(text)} matches no event that can stand in {where}. The events are {Phrases.List(Names)}."
        : Unknown(text, where);
}
