using Redoubt.Automata;
using Redoubt.Formats.Text;

namespace Redoubt.Formats.Documents;

/// <summary>Writes an attacker file with one move a line. JSON and YAML differ only in quoting and punctuation.</summary>
internal sealed class TransducerWriter(Transducer attacker, Utf8Output output, bool json)
{
    // YAML allows a key of 1,024 characters unless a question mark announces it.
    private const int LongestPlainKey = 1000;

    private readonly Dictionary<string, byte[]> events = new(StringComparer.Ordinal);
    private readonly byte[]?[] states = new byte[attacker.StateCount][];

    public void Write()
    {
        output.Write(json ? "{\n  \"version\": 1"u8 : "version: 1"u8);
        Key("name").Write(" "u8).Write(Spell(attacker.Name));
        Key("initial").Write(" "u8);
        if (attacker.InitialStates is [int only])
            output.Write(State(only));
        else
            List(attacker.InitialStates, State);
        if (StatesInNoMove() is [_, ..] idle)
        {
            Key("states").Write(" "u8);
            List(idle, State);
        }
        Block("actuators", "{}", Enumerable.Range(0, attacker.StateCount).Where(s => !attacker.Actuators(s).IsEmpty), Actuators);
        Block("moves", "[]", attacker.Moves.Where(move => move.Event is not null), Move);
        Block("insertions", "[]", attacker.Moves.Where(move => move.Event is null), Move);
        output.Write(json ? "\n}\n"u8 : "\n"u8).Flush();
    }

    private Utf8Output Key(string key) => output.Write(json ? $",\n  \"{key}\":" : $"\n{key}:");

    private void Block<T>(string key, string brackets, IEnumerable<T> items, Action<T> write)
    {
        bool any = false;
        foreach (T item in items)
        {
            if (!any)
                Key(key).Write(json ? $" {brackets[0]}" : "");
            output.Write(!json ? "\n  "u8 : any ? ",\n    "u8 : "\n    "u8);
            write(item);
            any = true;
        }
        if (any && json)
            output.Write($"\n  {brackets[1]}");
    }

    private void Actuators(int state)
    {
        bool announced = !json && State(state).Length > LongestPlainKey;
        output.Write(announced ? "? "u8 : ""u8).Write(State(state)).Write(announced ? "\n  : "u8 : ": "u8);
        List(attacker.Actuators(state), Event);
    }

    private void Move(TransducerMove move)
    {
        output.Write(json ? "["u8 : "- ["u8).Write(State(move.Source)).Write(", "u8);
        if (move.Event is not null)
            output.Write(Event(move.Event)).Write(", "u8);
        List(move.Reported, Event);
        output.Write(", "u8).Write(State(move.Target)).Write("]"u8);
    }

    private void List<T>(IReadOnlyList<T> items, Func<T, byte[]> spell)
    {
        output.Write("["u8);
        for (int i = 0; i < items.Count; i++)
            output.Write(i == 0 ? ""u8 : ", "u8).Write(spell(items[i]));
        output.Write("]"u8);
    }

    // With no moves at all, 'initial' declares its states.
    private int[] StatesInNoMove()
    {
        bool[] declared = new bool[attacker.StateCount];
        foreach (TransducerMove move in attacker.Moves)
            declared[move.Source] = declared[move.Target] = true;
        foreach (int state in attacker.InitialStates)
            declared[state] |= attacker.Moves.IsEmpty;
        return [.. Enumerable.Range(0, declared.Length).Where(state => !declared[state])];
    }

    private byte[] State(int state) => states[state] ??= Spell(attacker.StateName(state));

    private byte[] Event(string name) => events.TryGetValue(name, out byte[]? spelt) ? spelt : events[name] = Spell(name);

    private byte[] Spell(string name) => Utf8Output.Encode(json ? Quoting.Always(name) : Quoting.WhereNeeded(name));
}
