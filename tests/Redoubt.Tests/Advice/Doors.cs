using Redoubt.Automata;
using Redoubt.Problems;

namespace Redoubt.Tests.Advice;

/// <summary>
/// Doors in a row, each with two contacts. A door may open only while its neighbours are shut by either contact.
/// </summary>
internal static class Doors
{
    public static Problem Of(int doors)
    {
        List<Automaton> plant = [];
        List<Invariant> interlocks = [];
        List<string> readings = [];
        for (int door = 1; door <= doors; door++)
        {
            AutomatonBuilder drive = new AutomatonBuilder($"drive{door}").Initial("closing").Mark("closing")
                .Transition("closing", $"open{door}", "opening").Transition("opening", $"close{door}", "closing");
            foreach (string contact in (string[])[$"a{door}", $"b{door}"])
            {
                plant.Add(new AutomatonBuilder(contact).Initial("shut").Mark("shut")
                    .Transition("shut", $"{contact}_off", "ajar").Transition("ajar", $"{contact}_on", "shut").Build());
                drive.Transition("closing", $"{contact}_on", "closing").Transition("opening", $"{contact}_off", "opening");
                readings.AddRange($"{contact}_off", $"{contact}_on");
            }
            plant.Add(drive.Build());
            interlocks.AddRange(((int[])[door - 1, door + 1]).Where(other => other >= 1 && other <= doors)
                .Select(other => Invariant.Needs(
                $"lock{door}-{other}", $"open{door}", $"drive{other}.closing and (a{other}.shut or b{other}.shut)")));
        }
        return new()
        {
            Plant = [.. plant],
            RequirementInvariants = [.. interlocks],
            Uncontrollable = [.. readings],
            Damage = [.. interlocks.Select(interlock => Damage.Violates(interlock.Name))],
        };
    }
}
