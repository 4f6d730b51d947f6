using Redoubt.Formats.Models;
using Redoubt.Formats.Text;

namespace Redoubt.Formats.Cif;

/// <summary>Parses the declarations of one file.</summary>
internal sealed class CifParser
{
    private readonly CifTokens tokens;
    private readonly CifPredicateParser predicates;
    private readonly CifLocationParser locations;
    private Reference? space;
    private int depth;

    public CifParser(TextFile file)
    {
        tokens = new(file);
        predicates = new(tokens);
        locations = new(tokens, predicates);
    }

    /// <summary>The paths that the file imports, as it writes them.</summary>
    public List<Reference> Imports { get; } = [];

    private bool AtOutput =>
        tokens.Current.Word is "print" or "printfile" or "svgcopy" or "svgfile" or "svgin" or "svgmove" or "svgout";

    /// <summary>Takes a supervisory kind, if one comes next.</summary>
    public static AutomatonKind Kind(CifTokens tokens) =>
        tokens.Take("plant") ? AutomatonKind.Plant
        : tokens.Take("requirement") ? AutomatonKind.Requirement
        : tokens.Take("supervisor") ? AutomatonKind.Supervisor
        : AutomatonKind.Unspecified;

    /// <summary>The declarations, inside the groups that the file's namespace stands for.</summary>
    public List<Declaration> Parse()
    {
        List<Declaration> body = [];
        while (tokens.Current.Kind != TokenKind.End)
        {
            if (tokens.Take("import"))
                Imports.AddRange(Statement(Import));
            else if (tokens.Take("namespace"))
                Namespace();
            else
                Declaration(body, inAutomaton: false);
        }
        foreach (string name in Enumerable.Reverse(space?.Name.Split('.') ?? []))
            body = [new ComponentDeclaration(space!.Place, name, body)];
        return body;
    }

    private Reference Import() => tokens.Current.Kind == TokenKind.Quoted
        ? new(tokens.Place, tokens.Take().Text[1..^1])
        : throw tokens.Unexpected("a quoted path");

    private void Namespace()
    {
        if (space is not null)
            throw tokens.Place.Error("The file has two namespaces. Keep one.");
        space = tokens.Current.Text is ['.' or '^', ..] ? throw tokens.Unexpected("the name of a group") : tokens.Reference();
        tokens.Expect(";");
    }

    private void Declaration(List<Declaration> body, bool inAutomaton)
    {
        CifRefusals.Check(tokens);
        Place place = tokens.Place;
        switch (tokens.Current.Word)
        {
            case "event" or "controllable" or "uncontrollable":
                bool? controllable = EventKind();
                body.AddRange(Statement(() => new EventDeclaration(tokens.Place, tokens.Identifier(), controllable)));
                break;
            case "alg" or "const":
                CifRefusals.ExpectBool(tokens, tokens.Take().Text);
                body.AddRange(Statement(Value));
                break;
            case "initial" or "marked":
                body.Add(new PredicateDeclaration(place, tokens.Take().Word == "initial", predicates.Conjunction()));
                tokens.Expect(";");
                break;
            case "alphabet" or "monitor" when inAutomaton:
                bool isAlphabet = tokens.Take().Word == "alphabet";
                Reference[] events = tokens.Take(";") ? [] : Statement(tokens.Reference);
                body.Add(isAlphabet ? new AlphabetDeclaration(place, events) : new MonitorDeclaration(place, events));
                break;
            case "plant" or "requirement" or "supervisor" or "invariant":
            case "automaton" when !inAutomaton:
                AutomatonOrInvariants(body, inAutomaton);
                break;
            case "group" when !inAutomaton:
                tokens.Take();
                body.Add(Component(place, null));
                break;
            case not null when AtOutput:
                SkipOutput();
                break;
            default:
                body.Add(!inAutomaton && predicates.Label() is { } name
                    ? new InstanceDeclaration(place, name, tokens.Reference(), Arguments())
                    : throw tokens.Unexpected(inAutomaton ? "a declaration or a location" : "a declaration"));
                break;
        }
    }

    private bool? EventKind()
    {
        bool? controllable = tokens.Take("controllable") ? true : tokens.Take("uncontrollable") ? false : null;
        tokens.Take("event");
        CifRefusals.CheckNoChannel(tokens);
        return controllable;
    }

    private ValueDeclaration Value()
    {
        Place place = tokens.Place;
        string name = tokens.Identifier();
        return tokens.Take("=")
            ? new(place, name, predicates.Expression())
            : throw place.Error(
                $"{Phrases.Quote(name)} has no value, and equations are not supported. Write '= ...' after the name.");
    }

    private Expression[] Arguments()
    {
        tokens.Expect("(");
        Expression[] arguments = tokens.Current.Word == ")" ? [] : tokens.List(predicates.Expression);
        tokens.Expect(")");
        tokens.Expect(";");
        return arguments;
    }

    // "requirement R:" opens an automaton or names an invariant. Only what follows the colon tells which.
    private void AutomatonOrInvariants(List<Declaration> body, bool inAutomaton)
    {
        Place place = tokens.Place;
        AutomatonKind kind = Kind(tokens);
        if (tokens.Take("invariant") || inAutomaton)
        {
            body.AddRange(predicates.Invariants(kind));
        }
        else if (tokens.Take("automaton") || tokens.Current.Word == "def")
        {
            body.Add(Component(place, kind));
        }
        else
        {
            string? name = predicates.Label();
            string? word = tokens.Current.Word;
            if (name is null || word is null or "not" or "true" or "false" or "if" or "switch" or "time" or "(" or "{")
                body.AddRange(predicates.Invariants(kind, name));
            else
                body.Add(new ComponentDeclaration(place, name, Body(isAutomaton: true)) { Kind = kind });
        }
    }

    private ComponentDeclaration Component(Place place, AutomatonKind? kind)
    {
        int start = tokens.Count;
        bool isDefinition = tokens.Take("def");
        string name = tokens.Identifier();
        Parameter[]? parameters = isDefinition ? Parameters() : null;
        tokens.Expect(":");
        return new(place, name, Body(kind is not null)) { Kind = kind, Parameters = parameters, Tokens = tokens.Count - start };
    }

    private List<Declaration> Body(bool isAutomaton)
    {
        if (++depth > CifLimits.DeepestNesting)
            throw CifLimits.TooDeep(tokens.Place);
        List<Declaration> body = [];
        while (tokens.Current.Kind != TokenKind.End && tokens.Current.Word != (isAutomaton ? "location" : "end"))
            Declaration(body, isAutomaton);
        if (isAutomaton)
        {
            do
                body.Add(locations.Location());
            while (tokens.Current.Word == "location");
            while (AtOutput)
                SkipOutput();
        }
        tokens.Expect("end");
        depth--;
        return body;
    }

    private Parameter[] Parameters()
    {
        tokens.Expect("(");
        List<Parameter> parameters = [];
        while (!tokens.Take(")"))
        {
            if (parameters.Count > 0 && !tokens.Take(";"))
                throw tokens.Unexpected("';' or ')'");
            bool isEvent = tokens.Current.Word is "event" or "controllable" or "uncontrollable";
            bool? controllable = isEvent ? EventKind() : null;
            ParameterKind kind = isEvent ? ParameterKind.Event
                : tokens.Take("location") ? ParameterKind.Location
                : tokens.Take("alg") ? ParameterKind.Value
                : ParameterKind.Component;
            if (kind == ParameterKind.Value)
                CifRefusals.ExpectBool(tokens, "alg");
            Reference? definition = kind == ParameterKind.Component ? tokens.Reference() : null;
            parameters.AddRange(tokens.List(() =>
            {
                var parameter = new Parameter(tokens.Place, tokens.Identifier(), kind, controllable, definition);
                if (isEvent)
                    tokens.Take("~");
                CifRefusals.Check(tokens);
                return parameter;
            }));
        }
        return [.. parameters];
    }

    // Printing and pictures serve the simulator alone. A lost semicolon must not swallow the declaration after it.
    private void SkipOutput()
    {
        tokens.Take();
        for (int open = 0; open > 0 || !tokens.Take(";"); tokens.Take())
        {
            open += tokens.Current.Word switch { "(" => 1, ")" => -1, _ => 0 };
            if (tokens.Current.Kind == TokenKind.End || tokens.Current.Word is "plant" or "requirement" or "supervisor"
                or "invariant" or "automaton" or "group" or "location" or "alphabet" or "monitor" or "marked" or "import"
                or "controllable" or "uncontrollable")
            {
                throw tokens.Unexpected("';'");
            }
        }
    }

    private T[] Statement<T>(Func<T> item)
    {
        T[] items = tokens.List(item);
        tokens.Expect(";");
        return items;
    }
}
