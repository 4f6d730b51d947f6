using Redoubt.Formats.Models;

namespace Redoubt.Formats.Cif;

/// <summary>A predicate, or an argument of an instance, with its names not yet looked up.</summary>
internal abstract record Expression(Place Place);

internal sealed record Reference(Place Place, string Name) : Expression(Place);

/// <summary>The other operators are written with these. "and" of nothing is true, and "or" of nothing false.</summary>
internal enum Connective
{
    Not,
    And,
    Or,
    Equal,

    /// <summary>A condition, the value if it holds, and the value if not.</summary>
    If,
}

internal sealed record Operation(Place Place, Connective Connective, params Expression[] Operands) : Expression(Place);

internal abstract record Declaration(Place Place);

internal sealed record EventDeclaration(Place Place, string Name, bool? Controllable) : Declaration(Place);

/// <summary>An <c>alg bool</c> or a <c>const bool</c>.</summary>
internal sealed record ValueDeclaration(Place Place, string Name, Expression Value) : Declaration(Place);

internal sealed record InstanceDeclaration(Place Place, string Name, Reference Definition, Expression[] Arguments)
    : Declaration(Place);

/// <summary>A group or an automaton; with parameters, even none, the definition of one.</summary>
internal sealed record ComponentDeclaration(Place Place, string Name, List<Declaration> Body) : Declaration(Place)
{
    /// <summary>Null for a group.</summary>
    public AutomatonKind? Kind { get; init; }

    public Parameter[]? Parameters { get; init; }

    /// <summary>The length of its text, which each instance copies.</summary>
    public int Tokens { get; init; }
}

internal enum ParameterKind
{
    Event,
    Location,
    Value,
    Component,
}

internal sealed record Parameter(Place Place, string Name, ParameterKind Kind, bool? Controllable, Reference? Definition);

/// <summary>What the events need in order to occur, or with no events, what holds in every state.</summary>
internal sealed record InvariantDeclaration(
    Place Place, string? Name, AutomatonKind Kind, Reference[]? Events, Expression Condition)
    : Declaration(Place);

/// <summary>An <c>initial</c> or <c>marked</c> predicate of a whole component.</summary>
internal sealed record PredicateDeclaration(Place Place, bool Initial, Expression Condition) : Declaration(Place);

internal sealed record AlphabetDeclaration(Place Place, Reference[] Events) : Declaration(Place);

/// <summary>With no events, the whole alphabet is monitored.</summary>
internal sealed record MonitorDeclaration(Place Place, Reference[] Events) : Declaration(Place);

internal sealed record LocationDeclaration(
    Place Place, string? Name, Expression? Initial, Expression? Marked, Edge[] Edges, InvariantDeclaration[] Invariants)
    : Declaration(Place);

/// <summary>An edge for one event. With no target it is a self-loop.</summary>
internal readonly record struct Edge(Reference Event, Expression? Guard, string? Target);
