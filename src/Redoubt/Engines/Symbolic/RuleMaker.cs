using Redoubt.Automata;
using Redoubt.Diagrams;
using Redoubt.Problems;

namespace Redoubt.Engines.Symbolic;

/// <summary>
/// The rules that keep a model within a closed loop. They follow the model, so a guard only has to tell apart the states of the
/// loop in which plant and requirements allow its event. Reports that the rules accept never take their copy out of the loop.
/// </summary>
internal sealed class RuleMaker
{
    private const string Dead = "dead";

    // Guards are simplified against the whole loop while that is quick, or worth its time: a narrow diagram, with few nodes for
    // each field, has short guards. They are spelled out for each command only while they could be read. All count nodes.
    private const int MostPolished = 30_000, MostPolishedIfNarrow = 3_000_000, Narrow = 20, MostNodes = 10_000;

    private readonly Encoding encoding;
    private readonly Forest forest;
    private readonly Dictionary<int, int> guards = [];
    private readonly int start;
    private readonly Dictionary<Slot, Automaton> followers = [];
    private readonly HashSet<string> taken;
    private int always = Forest.Full;

    public RuleMaker(Problem problem, Encoding encoding, int loop)
    {
        (this.encoding, forest) = (encoding, encoding.Forest);
        taken = [.. encoding.Model.Slots.Select(slot => slot.Name), .. problem.Definitions.Select(definition => definition.Name)];
        int outside = forest.Image(loop, encoding.Forwards(encoding.Controllable), forest.Not(loop));
        outside = forest.And(outside, forest.And(encoding.Invariants));
        if (outside != Forest.Empty)
            Guard(loop, outside);
        start = forest.Separate(forest.And(encoding.Initial, loop), forest.Minus(encoding.Initial, loop));
    }

    public Rules Make()
    {
        string prefix = "part";
        while (taken.Any(name => name.StartsWith(prefix, StringComparison.Ordinal) && name[prefix.Length..].All(char.IsAsciiDigit)))
            prefix += "_";
        var phrasing = new Phrasing(forest, encoding.Layout, Location) { Prefix = prefix };
        foreach (int set in guards.Values.Append(start).Append(always))
            phrasing.Expect(set);
        IReadOnlyList<string> events = encoding.Model.Events.Names;
        return new Rules
        {
            Guards = always != Forest.Full
                ? [Invariant.Always("stays_safe", phrasing.Word(always))]
                : [.. guards.Keys.Order().Select(e => Invariant.Needs(events[e], events[e], phrasing.Word(guards[e])))],
            Initial = start == Forest.Full ? [] : [phrasing.Word(start)],
            Definitions = phrasing.Definitions,
            Automata = [.. followers.OrderBy(follower => follower.Key.Number).Select(follower => follower.Value)],
            Order = [.. encoding.Layout.Names],
        };
    }

    // One condition on states tells the loop from the states just outside it, and each command must leave it true.
    private void Guard(int loop, int outside)
    {
        int inside = forest.Restrict(loop, forest.Or(loop, outside)), beyond = forest.Not(inside);
        HashSet<int> tested = [.. forest.Support(inside)];
        int[] commands = [.. encoding.Controllable.Where(e => Array.Exists(encoding.Steps[e].Changed, tested.Contains))];
        long size = forest.Size(loop);
        bool polishes = size * commands.Length <= (size <= Narrow * forest.FieldCount ? MostPolishedIfNarrow : MostPolished);
        if (!polishes && (long)forest.Size(inside) * commands.Length > MostNodes)
        {
            always = inside;
            return;
        }
        foreach (int e in commands)
        {
            int mark = forest.Mark();
            Relation relation = encoding.Steps[e].Relation;
            int off = polishes ? forest.Preimage(outside, relation, loop) : forest.Preimage(beyond, relation);
            if (!forest.Meets(off, loop))
                continue;
            int on = forest.Preimage(inside, relation, polishes ? loop : Forest.Full);
            forest.Release(mark, guards[e] = polishes ? forest.Separate(on, off) : forest.Restrict(on, forest.Or(on, off)));
        }
    }

    private Expression Location(Slot slot, int index)
    {
        if (slot.Role != Role.Recogniser)
            return Expression.In(slot.Name, slot.ValueName(index));
        if (!followers.TryGetValue(slot, out Automaton? follower))
            followers[slot] = follower = Follower(slot.Automaton!);
        return Expression.In(follower.Name, follower.StateName(index));
    }

    // A damage language is no part of the supervisor's copy, so the rules run it themselves, with a state for having died.
    private Automaton Follower(Automaton recogniser)
    {
        string name = $"{recogniser.Name}_so_far", dead = Dead;
        while (!taken.Add(name))
            name += "_";
        while (recogniser.FindState(dead) is not null)
            dead += "_";
        string[] states = [.. Enumerable.Range(0, recogniser.StateCount).Select(recogniser.StateName), dead];
        var builder = new AutomatonBuilder(name).States(states).InitialStates(recogniser.InitialStates.Select(recogniser.StateName));
        var moves = recogniser.GuardedTransitions.ToLookup(move => (move.Source, move.Event));
        for (int state = 0; state < states.Length; state++)
        {
            foreach (string e in recogniser.Alphabet)
            {
                foreach (GuardedTransition move in moves[(state, e)])
                    builder.GuardedTransition(states[state], e, states[move.Target], move.Guard);
                Expression dies = Expression.Not(Expression.Or(moves[(state, e)].Select(move => move.Guard ?? Expression.True)));
                if (!dies.Is(false))
                    builder.GuardedTransition(states[state], e, dead, dies);
            }
        }
        return builder.Build();
    }
}
