using System.Security;
using Redoubt.Automata;
using Redoubt.Formats.Models;
using Redoubt.Problems;

namespace Redoubt.Tests.Formats;

/// <summary>Pieces of .wmod text, and a plain interpreter of what is read from them.</summary>
internal static class Wmod
{
    // Each part has a line of its own: constants 2, events 3, aliases 4, components 5.
    public static string Module(string components, string? events = null, string constants = "", string aliases = "") => $"""
        <Module xmlns='http://waters.sourceforge.net/xsd/module' Name='m'>
        <ConstantAliasList>{constants}</ConstantAliasList>
        <EventDeclList>{events ?? Event("a") + Event("b")}</EventDeclList>
        <EventAliasList>{aliases}</EventAliasList>
        <ComponentList>{components}</ComponentList></Module>
        """;

    public static string Id(string name) => $"<SimpleIdentifier Name='{name}'/>";

    public static string At(string name, string index) => $"<IndexedIdentifier Name='{name}'>{index}</IndexedIdentifier>";

    public static string Int(long value) => $"<IntConstant Value='{value}'/>";

    public static string Op(string left, string op, string right) =>
        $"<BinaryExpression Operator='{SecurityElement.Escape(op)}'>{left}{right}</BinaryExpression>";

    public static string Op(string op, string operand) => $"<UnaryExpression Operator=\"{op}\">{operand}</UnaryExpression>";

    public static string Call(string name, params string[] operands) =>
        $"<FunctionCallExpression FunctionName='\\{name}'>{string.Concat(operands)}</FunctionCallExpression>";

    public static string Span(int lowest, int highest) => Op(Int(lowest), "..", Int(highest));

    public static string Set(params string[] names) =>
        $"<EnumSetExpression>{string.Concat(names.Select(Id))}</EnumSetExpression>";

    public static string Event(string name, string range = "", string scope = "LOCAL") =>
        $"<EventDecl Kind='CONTROLLABLE' Name='{name}' Scope='{scope}'><RangeList>{range}</RangeList></EventDecl>";

    public static string Constant(string name, string value, string scope = "LOCAL") =>
        $"<ConstantAlias Name='{name}' Scope='{scope}'>"
        + $"<ConstantAliasExpression>{value}</ConstantAliasExpression></ConstantAlias>";

    public static string Var(string identifier, string range, string initial, string markings = "") =>
        $"<VariableComponent>{identifier}<VariableRange>{range}</VariableRange><VariableInitial>{initial}</VariableInitial>"
        + $"{markings}</VariableComponent>";

    public static string Counter(string name, int lowest, int highest) =>
        Var(Id(name), Span(lowest, highest), Op(Id(name), "==", Int(0)));

    public static string Graph(string identifier, string edges, string kind = "PLANT", bool both = false) =>
        $"<SimpleComponent Kind='{kind}'>{identifier}<Graph><NodeList><SimpleNode Name='p' Initial='true'/>"
        + $"<SimpleNode Name='q' Initial='{both}'/></NodeList><EdgeList>{edges}</EdgeList></Graph></SimpleComponent>";

    public static string Edge(string labels, string guards = "", string actions = "", string from = "p", string to = "p") =>
        $"<Edge Source='{from}' Target='{to}'><LabelBlock>{labels}</LabelBlock>"
        + $"<GuardActionBlock><Guards>{guards}</Guards><Actions>{actions}</Actions></GuardActionBlock></Edge>";

    public static string Foreach(string what, string name, string head, string body) =>
        $"<Foreach{what} Name='{name}'>{head}<{what}List>{body}</{what}List></Foreach{what}>";

    public static string Instance(string module, string identifier, params (string Name, string Value)[] bindings) =>
        $"<Instance ModuleName='{module}'>{identifier}"
        + string.Concat(bindings.Select(binding => $"<ParameterBinding Name='{binding.Name}'>{binding.Value}</ParameterBinding>"))
        + "</Instance>";

    /// <summary>The transitions of every automaton, with guards and updates.</summary>
    public static string[] Edges(ModelFile file) =>
    [
        .. file.Automata.Select(model => model.Automaton).SelectMany(automaton => automaton.GuardedTransitions.Select(edge =>
            $"{automaton.Name}: {edge.Event}{(edge.Guard is null ? "" : $" when {edge.Guard}")}"
            + string.Concat(edge.Updates.Select(update => $", {update.Variable} := {update.Value}")))),
    ];

    /// <summary>The value of an expression over numbers. A location is 0 for p and 1 for q.</summary>
    public static long Value(Expression expression, IReadOnlyDictionary<string, long> state)
    {
        long[] v = [.. expression.Operands.Select(operand => Value(operand, state))];
        static long Bit(bool value) => value ? 1 : 0;
        return expression.Operator switch
        {
            Operator.Boolean or Operator.Integer => expression.Number,
            Operator.Value => state[expression.Name],
            Operator.Location => Bit(state[expression.Path[0]] == Bit(expression.Path[1] == "q")),
            Operator.Not => 1 - v[0],
            Operator.Negate => -v[0],
            Operator.And => v.Min(),
            Operator.Or or Operator.Max => v.Max(),
            Operator.Min => v.Min(),
            Operator.Equal or Operator.Iff => Bit(v[0] == v[1]),
            Operator.NotEqual => Bit(v[0] != v[1]),
            Operator.Less => Bit(v[0] < v[1]),
            Operator.LessOrEqual => Bit(v[0] <= v[1]),
            Operator.Greater => Bit(v[0] > v[1]),
            Operator.GreaterOrEqual => Bit(v[0] >= v[1]),
            Operator.Add => v[0] + v[1],
            Operator.Subtract => v[0] - v[1],
            Operator.Multiply => v[0] * v[1],
            Operator.Divide => v[0] / v[1],
            Operator.Modulo => v[0] % v[1],
            Operator.If => v[0] != 0 ? v[1] : v[2],
            _ => throw new ArgumentException($"{expression.Operator}"),
        };
    }

    /// <summary>
    /// What an event makes of a state by Redoubt's rules, where each automaton has at most one edge to take: "blocked", "two
    /// results",
    /// or the new state, in or out of range.
    /// </summary>
    public static string After(IEnumerable<ModelAutomaton> automata, string e, Dictionary<string, long> state)
    {
        List<(string Name, long Value)> changes = [];
        foreach (Automaton automaton in automata.Select(model => model.Automaton).Where(found => found.Alphabet.Contains(e)))
        {
            GuardedTransition? taken = automaton.GuardedTransitions.SingleOrDefault(edge => edge.Event == e
                && edge.Source == state.GetValueOrDefault(automaton.Name) && Value(edge.Guard ?? Expression.True, state) == 1);
            if (taken is null)
                return "blocked";
            changes.AddRange([(automaton.Name, taken.Target), .. taken.Updates.Select(u => (u.Variable, Value(u.Value, state)))]);
        }
        return After(state, changes) ?? "two results";
    }

    /// <summary>The changed state as text, or null if two changes disagree.</summary>
    public static string? After(Dictionary<string, long> state, List<(string Name, long Value)> changes) =>
        changes.Distinct().CountBy(change => change.Name).Any(count => count.Value > 1) ? null
        : string.Join(' ', state.Select(old => changes.Append((old.Key, old.Value)).First(change => change.Item1 == old.Key)));
}
