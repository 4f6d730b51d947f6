using Redoubt.Diagrams;
using Redoubt.Problems;

namespace Redoubt.Certification.Symbolic;

/// <summary>
/// Moves whose guards overlap. A step into a state that breaks a plant invariant does not exist, so it is no second result.
/// </summary>
internal static class Overlaps
{
    // With more ways than this to choose an event's moves, every overlap counts as two results.
    private const int MostChoices = 4096;

    /// <summary>The effect of an event, without the overlapping moves that only lead to such states.</summary>
    /// <param name="copy">The state, which is the truth and the supervisor's belief at once.</param>
    /// <param name="shares">The parts that have the event.</param>
    /// <param name="exists">Everywhere but where moves overlap and none of them is left.</param>
    public static Effect Resolve(Copy copy, Share[] shares, out int exists)
    {
        var (model, forest, effect) = (copy.Model, copy.Forest, new Effect(copy, shares));
        exists = Forest.Full;
        if (effect.Clash == Forest.Empty || !Array.Exists(model.Always, invariant => invariant.Role == Role.Plant))
            return effect;

        // The invariants do not bind the copy of a supervisor that does not follow the model, so it would still have two results.
        Share[] own = Array.FindAll(shares, share => share.Part.Role != Role.Supervisor);
        Share[] open = Array.FindAll(own, share =>
            (model.FollowsModel || !model.Followed[share.Part.Slot.Number]) && new Effect(copy, [share]).Clash != Forest.Empty);
        if (open.Length == 0 || open.Aggregate(1.0, (count, share) => count * (share.Moves.Length + 1)) > MostChoices)
            return effect;
        Share[] settled = Array.FindAll(own, share => !open.Contains(share));
        Dictionary<Move, int> barred = new(ReferenceEqualityComparer.Instance);
        foreach (Move move in open.SelectMany(share => share.Moves))
            barred[move] = effect.Clash;
        exists = forest.Not(effect.Clash);
        foreach (var (chosen, where) in Choices(copy, open, effect.Clash))
        {
            int lawful = forest.And(where, Lawful(copy, new Effect(copy, [.. chosen, .. settled])));
            exists = forest.Or(exists, lawful);
            foreach (Move move in chosen.SelectMany(share => share.Moves))
                barred[move] = forest.Minus(barred[move], lawful);
        }
        return new Effect(copy, shares, barred);
    }

    // Each way to give every part one move, or none where it has none, with the states in which that is a choice.
    private static List<(Share[] Chosen, int Where)> Choices(Copy copy, Share[] shares, int within)
    {
        List<(Share[] Chosen, int Where)> choices = [([], within)];
        foreach (Share share in shares)
        {
            List<(Share Share, int Where)> options = [.. share.Moves.Select(move => (share with { Moves = [move] },
                copy.Forest.And(copy.Is(share.Part.Slot.Number, move.Source), copy.Where(move.Guard))))];
            options.Add((share with { Moves = [] },
                copy.Forest.Not(copy.Forest.Or([.. options.Select(option => option.Where)]))));
            choices = [.. from choice in choices
                          from option in options
                          let both = copy.Forest.And(choice.Where, option.Where)
                          where both != Forest.Empty
                          select ((Share[])[.. choice.Chosen, option.Share], both)];
        }
        return choices;
    }

    // Where the invariants do not rule a step out. They have no say in one that leaves a range or has two results by itself.
    private static int Lawful(Copy copy, Effect effect)
    {
        Forest forest = copy.Forest;
        int steps = Forest.Full, exempt = effect.Clash, lawful = Forest.Full;
        foreach (Change change in effect.Changes)
            (steps, exempt) = (forest.And(steps, change.Steps), forest.Or(exempt, change.Overflows));
        Relation relation = forest.Relate(steps, [.. effect.Changes.Select(change => copy.Fields[change.Slot])]);
        foreach (Constraint invariant in copy.Model.Always.Where(invariant => invariant.Role == Role.Plant))
        {
            if (Term.Reads(invariant.Holds).Any(slot => effect.Changes.Exists(change => change.Slot == slot)))
                lawful = forest.And(lawful, forest.Preimage(copy.Where(invariant.Holds), relation));
        }
        return forest.Or(lawful, exempt);
    }
}
