namespace Redoubt.Engines.Explicit.Forcing;

/// <summary>
/// Finds the won spots of a board. An option is good while the spots that it needs are won, and each of its nominal states has a
/// plan: a way to a marked state through good options. A spot is won while it has a good option.
/// </summary>
internal static class Winning
{
    public const int NoPlan = int.MaxValue;

    /// <param name="board">A board with its first spot.</param>
    /// <param name="isThrifty">Whether to try forcing only at spots that are lost without it: enough for the verdict.</param>
    /// <param name="budget">The limits.</param>
    public static void Solve(Board board, bool isThrifty, Budget budget)
    {
        for (int expanded = 0; ;)
        {
            for (; expanded < board.Spots.Count; expanded++)
            {
                Spot spot = board.Spots[expanded];
                board.Expand(spot, forces: false);
                if (!isThrifty || spot.Options.Count == 0)
                    board.Expand(spot, forces: true);
            }
            foreach (Spot spot in board.Spots)
            {
                spot.IsWon = true;
                spot.Options.ForEach(option => option.IsGood = true);
            }
            for (List<Spot> suspects = [.. board.Spots]; suspects.Count > 0; suspects = DropPlanless(board, budget))
                Spread(suspects, budget);

            List<Spot> untried = board.Spots.FindAll(spot => !spot.IsWon && !spot.IsComplete);
            if (untried.Count == 0)
                return;
            untried.ForEach(spot => board.Expand(spot, forces: true));
        }
    }

    private static void Spread(List<Spot> suspects, Budget budget)
    {
        for (var open = new Stack<Spot>(suspects); open.TryPop(out Spot? spot);)
        {
            budget.Step();
            if (!spot.IsWon || spot.Options.Exists(option => option.IsGood))
                continue;
            spot.IsWon = false;
            foreach (Option source in spot.Sources)
            {
                if (source.IsGood && !Array.TrueForAll(source.Needs, need => Array.Exists(need, next => next.IsWon)))
                {
                    source.IsGood = false;
                    open.Push(source.Spot);
                }
            }
        }
    }

    // Measures all plans, and returns the spots that lose an option for want of one.
    private static List<Spot> DropPlanless(Board board, Budget budget)
    {
        Option[] good = [.. board.Spots.SelectMany(spot => spot.Options).Where(option => option.IsGood)];
        var open = new Queue<(Option Option, int State)>();
        void Reach(Option option, int state, int distance)
        {
            if (option.Distances[state] != NoPlan)
                return;
            option.Distances[state] = distance;
            open.Enqueue((option, state));
        }

        board.Spots.ForEach(spot => Array.Fill(spot.Distances, NoPlan));
        Array.ForEach(good, option => Array.Fill(option.Distances, NoPlan));
        foreach (Option option in good)
        {
            for (int state = 0; state < option.States.Length; state++)
            {
                if (board.Nominal.IsMarked(option.States[state]))
                    Reach(option, state, 0);
            }
        }
        while (open.TryDequeue(out var next))
        {
            budget.Step();
            var (option, state) = next;
            int distance = option.Distances[state];
            foreach (LoopStep step in option.Steps)
            {
                if (step.Spot is null && step.Target == state)
                    Reach(option, step.Source, distance + 1);
            }
            if (state >= option.Spot.Nominal.Length || option.Spot.Distances[state] != NoPlan)
                continue;
            option.Spot.Distances[state] = distance;
            foreach (Option source in option.Spot.Sources)
            {
                foreach (LoopStep step in source.IsGood ? source.Steps : [])
                {
                    if (step.Spot == option.Spot && step.Target == state)
                        Reach(source, step.Source, distance + 1);
                }
            }
        }
        Option[] planless = Array.FindAll(good, option => option.Distances.Contains(NoPlan));
        Array.ForEach(planless, option => option.IsGood = false);
        return [.. planless.Select(option => option.Spot)];
    }
}
