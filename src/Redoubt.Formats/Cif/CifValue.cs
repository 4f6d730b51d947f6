using Redoubt.Formats.Text;
using Redoubt.Problems;

namespace Redoubt.Formats.Cif;

internal enum TypeKind
{
    Boolean,
    Integer,
    Enumeration,
    Void,

    /// <summary>A list or a tuple. Only its items, picked by constants, can be used.</summary>
    Aggregate,

    /// <summary>Reals, strings and the like, which are refused where they are used.</summary>
    Other,
}

/// <summary>A type. Enumerations with the same literals in the same order are one type.</summary>
internal sealed class CifType(TypeKind kind, string text) : Symbol
{
    public static readonly CifType Boolean = new(TypeKind.Boolean, "bool"), Integer = new(TypeKind.Integer, "int");
    public static readonly CifType Aggregate = new(TypeKind.Aggregate, "list or tuple");

    public TypeKind Kind { get; } = kind;

    /// <summary>Its keyword, or the literals of an enumeration.</summary>
    public string Text { get; } = text;

    public string[] Literals { get; init; } = [];

    /// <summary>Where the bounds of an integer are written, if it has any.</summary>
    public (TypeSyntax Syntax, CifScope Scope)? Bounds { get; init; }

    public string Words => Kind switch
    {
        TypeKind.Boolean => "a condition",
        TypeKind.Integer => "a number",
        TypeKind.Enumeration => $"one of {Phrases.List(Literals)}",
        _ => $"a {Text}",
    };

    public bool Fits(CifType other) => Kind == other.Kind && (Kind != TypeKind.Enumeration || Text == other.Text);
}

/// <summary>An expression with its type. A constant also has its number: 0 or 1, itself, or the position of a literal.</summary>
internal sealed class CifValue(Expression expression, CifType type, long? constant = null) : Symbol
{
    public static readonly CifValue True = new(Expression.True, CifType.Boolean, 1),
        False = new(Expression.False, CifType.Boolean, 0);

    public Expression Expression { get; } = expression;

    public CifType Type { get; } = type;

    public long? Constant { get; } = constant;

    /// <summary>The items of a list or a tuple, whose own expression means nothing.</summary>
    public CifValue[] Items { get; init; } = [];

    /// <summary>The variable that it is, if it is one.</summary>
    public CifVariable? Variable { get; init; }

    public static CifValue Of(bool value) => value ? True : False;

    public static CifValue Of(long value) => new(Expression.Of(value), CifType.Integer, value);

    public static CifValue Of(Expression condition) =>
        condition.Operator == Operator.Boolean ? Of(condition.Number != 0) : new(condition, CifType.Boolean);
}

/// <summary>A <c>disc</c> or an <c>input</c> in its scope.</summary>
internal sealed record CifVariable(string Name, VariableDeclaration Declaration, CifScope Scope);

internal sealed class CifFunction(FunctionDeclaration declaration, CifScope scope) : Symbol
{
    public FunctionDeclaration Declaration { get; } = declaration;

    public CifScope Scope { get; } = scope;
}
