using Redoubt.Automata;
using Redoubt.Problems;

namespace Redoubt.Bench.Families;

/// <summary>
/// N doors in a row, each with a drive and two contacts. A door may open only if its neighbours are driven shut and one contact
/// of each says so. The attack-free optimum trusts either contact; against one lying sensor it must wait for both.
/// </summary>
internal static class Airlocks
{
    public static Family Family { get; } = new("airlocks", 2, [""], (count, _) => Make(count));

    private static Problem Make(int count)
    {
        IEnumerable<int> doors = Enumerable.Range(1, count);
        Automaton[] contacts = [.. doors.SelectMany(i => (Automaton[])[Contact($"a{i}"), Contact($"b{i}")])];
        Invariant[] interlocks =
        [
            .. from i in doors
               from j in (int[])[i - 1, i + 1]
               where j >= 1 && j <= count
               select Invariant.Needs($"door{i}-after-{j}", $"open{i}", $"drive{j}.closing and (a{j}.shut or b{j}.shut)"),
        ];
        return new()
        {
            Plant = [.. doors.SelectMany(i => (Automaton[])[contacts[2 * i - 2], contacts[2 * i - 1], Drive(i)])],
            RequirementInvariants = [.. interlocks],
            Uncontrollable = [.. contacts.SelectMany(contact => contact.Alphabet)],
            Damage = [.. interlocks.Select(interlock => Damage.Violates(interlock.Name))],
        };
    }

    private static Automaton Contact(string name) => new AutomatonBuilder(name)
        .Transition("shut", $"{name}_off", "ajar")
        .Transition("ajar", $"{name}_on", "shut")
        .Mark("shut").Build();

    private static Automaton Drive(int i) => new AutomatonBuilder($"drive{i}")
        .Transition("closing", $"open{i}", "opening")
        .Transition("closing", $"a{i}_on", "closing")
        .Transition("closing", $"b{i}_on", "closing")
        .Transition("opening", $"close{i}", "closing")
        .Transition("opening", $"a{i}_off", "opening")
        .Transition("opening", $"b{i}_off", "opening")
        .Mark("closing").Build();
}
