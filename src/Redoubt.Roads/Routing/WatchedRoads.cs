using Redoubt.Engines.Explicit;
using Redoubt.Roads.Maps;

namespace Redoubt.Roads.Routing;

/// <summary>
/// The plant as far as a misled car is followed: on some roads only. One that leaves them is forgotten, unless it turns into a
/// trap. The i-th road watched has the states <see cref="TripModel.On"/> and <see cref="TripModel.At"/> of i, so sets stay dense.
/// </summary>
internal sealed class WatchedRoads(TripModel model, OrderedDictionary<int, int> watched, Budget budget) : StateSpace(null, budget)
{
    public override int Distance(int state) => 0;

    // The search puts cars on the roads itself.
    protected override int Start() => Bad;

    protected override void Expand(int state, FlatList<Edge> into)
    {
        int road = watched.GetAt(state / 2).Key;
        if (state == TripModel.On(state / 2))
        {
            into.Add(new(model.ReportOf(road), TripModel.At(state / 2)));
            return;
        }
        foreach (Turn turn in model.Network.TurnsOf(road))
        {
            if (model.Network.IsTrapped[turn.Road])
                into.Add(new(turn.Manoeuvre, Bad));
            else if (watched.TryGetValue(turn.Road, out int number))
                into.Add(new(turn.Manoeuvre, TripModel.On(number)));
        }
    }
}
