using Redoubt.Automata;
using Redoubt.Problems;

namespace Redoubt.Bench.Families;

/// <summary>
/// A cat and a mouse in a tower of N five-room mazes, joined by stairs between the central rooms. They must never meet and
/// must be able to go home. One cat door on each floor cannot be shut, and the sensors of the two that lead to it are
/// compromised.
/// </summary>
internal static class Tower
{
    private static readonly (int From, int To)[] CatDoors = [(0, 1), (1, 2), (2, 0), (0, 3), (3, 4), (4, 0), (1, 3), (3, 1)];
    private static readonly (int From, int To)[] MouseDoors = [(0, 2), (2, 1), (1, 0), (0, 4), (4, 3), (3, 0)];

    public static Family Family { get; } = new("tower", 1, [""], (floors, _) => Make(floors));

    private static Problem Make(int floors)
    {
        IEnumerable<string> OnEveryFloor(params (int From, int To)[] doors) =>
            from floor in Enumerable.Range(1, floors) from door in doors select Door("cat", floor, door);
        return new()
        {
            Plant = [Animal("cat", floors, CatDoors, Room(1, 2)), Animal("mouse", floors, MouseDoors, Room(floors, 4))],
            Uncontrollable = [.. OnEveryFloor((1, 3), (3, 1))],
            Damage =
            [
                .. from floor in Enumerable.Range(1, floors)
                   from room in Enumerable.Range(0, 5)
                   select Damage.InStates("cat", Room(floor, room)).And("mouse", Room(floor, room)),
            ],
            Attacker = new() { Compromised = [.. OnEveryFloor((0, 1), (0, 3))] },
        };
    }

    private static Automaton Animal(string name, int floors, (int From, int To)[] doors, string home)
    {
        AutomatonBuilder animal = new AutomatonBuilder(name).Initial(home).Mark(home);
        for (int floor = 1; floor <= floors; floor++)
        {
            foreach (var door in doors)
                animal.Transition(Room(floor, door.From), Door(name, floor, door), Room(floor, door.To));
            if (floor < floors)
            {
                animal.Transition(Room(floor, 0), $"{name}{floor}up", Room(floor + 1, 0));
                animal.Transition(Room(floor + 1, 0), $"{name}{floor + 1}down", Room(floor, 0));
            }
        }
        return animal.Build();
    }

    private static string Room(int floor, int room) => $"f{floor}r{room}";

    private static string Door(string animal, int floor, (int From, int To) door) => $"{animal}{floor}r{door.From}to{door.To}";
}
