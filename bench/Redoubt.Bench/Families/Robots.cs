using Redoubt.Automata;
using Redoubt.Problems;

namespace Redoubt.Bench.Families;

/// <summary>
/// Two robots start in opposite corners of an N by N floor and must never share a cell. The first one's moves are
/// compromised. In the swap variants each must reach the other's corner; otherwise every state is marked.
/// </summary>
internal static class Robots
{
    private static readonly (string Name, int Rows, int Columns)[] Moves =
        [("north", 1, 0), ("south", -1, 0), ("east", 0, 1), ("west", 0, -1)];

    public static Family Family { get; } = new("robots", 2, ["swap", "insert", "insert-swap"], Make);

    private static Problem Make(int side, string variant)
    {
        string near = Cell(0, 0), far = Cell(side - 1, side - 1);
        bool swap = variant != "insert";
        return new()
        {
            Plant = [Robot(1, side, near, swap ? far : null), Robot(2, side, far, swap ? near : null)],
            Damage =
            [
                .. from place in Floor(side)
                   let cell = Cell(place.Row, place.Column)
                   select Damage.InStates("robot1", cell).And("robot2", cell),
            ],
            Attacker = new()
            {
                Model = variant == "swap" ? AttackerModel.Rewrite : AttackerModel.InsertDelete,
                Compromised = [.. Moves.Select(move => $"{move.Name}1")],
            },
        };
    }

    private static Automaton Robot(int number, int side, string start, string? goal)
    {
        AutomatonBuilder robot = new AutomatonBuilder($"robot{number}").Initial(start);
        foreach (var (row, column) in Floor(side))
        {
            foreach (var (name, rows, columns) in Moves)
            {
                if ((uint)(row + rows) < side && (uint)(column + columns) < side)
                    robot.Transition(Cell(row, column), $"{name}{number}", Cell(row + rows, column + columns));
            }
        }
        return (goal is null ? robot : robot.Mark(goal)).Build();
    }

    private static IEnumerable<(int Row, int Column)> Floor(int side) =>
        from row in Enumerable.Range(0, side) from column in Enumerable.Range(0, side) select (row, column);

    private static string Cell(int row, int column) => $"r{row}c{column}";
}
