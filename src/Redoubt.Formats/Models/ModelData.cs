using Redoubt.Problems;

namespace Redoubt.Formats.Models;

/// <summary>Something that a file declares beside its automata, with the part that it gives it.</summary>
/// <param name="Item">What is declared.</param>
/// <param name="Kind">Its own kind, or else that of the automaton that it is declared in.</param>
/// <param name="Place">Where.</param>
/// <param name="Owner">The name of the automaton that it is declared in, or null.</param>
internal sealed record Declared<T>(T Item, AutomatonKind Kind, Place Place, string? Owner = null);

/// <summary>The variables, definitions and conditions of a file of automata.</summary>
internal sealed record ModelData
{
    public IReadOnlyList<Declared<Variable>> Variables { get; init; } = [];

    public IReadOnlyList<Declared<Definition>> Definitions { get; init; } = [];

    public IReadOnlyList<Declared<Invariant>> Invariants { get; init; } = [];

    public IReadOnlyList<Declared<Expression>> Initial { get; init; } = [];

    public IReadOnlyList<Declared<Expression>> Marked { get; init; } = [];

    /// <summary>Conditions that the file forbids, as damage.</summary>
    public IReadOnlyList<Declared<Expression>> Forbidden { get; init; } = [];

    /// <summary>Where whole expressions stand, so that a <see cref="ProblemException.Culprit"/> gets a line.</summary>
    public IReadOnlyDictionary<Expression, Place> Places { get; init; } = new Dictionary<Expression, Place>();

    /// <summary>Whether the file's supervisor follows the whole model: see <see cref="Rules.FollowsModel"/>.</summary>
    public bool FollowsModel { get; init; }

    /// <summary>The name of the supervisor, if the file is nothing but its rules.</summary>
    public string? RulesName { get; init; }

    /// <summary>The supervisor's <see cref="Rules.Order"/>.</summary>
    public IReadOnlyList<string> Order { get; init; } = [];

    /// <summary>The supervisor's <see cref="Rules.Forcing"/>.</summary>
    public Expression? Forcing { get; init; }

    public bool IsEmpty => Forcing is null
        && Variables.Count + Definitions.Count + Invariants.Count + Initial.Count + Marked.Count + Forbidden.Count == 0;
}
