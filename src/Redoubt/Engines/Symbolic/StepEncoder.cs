using Redoubt.Diagrams;
using Redoubt.Problems;

namespace Redoubt.Engines.Symbolic;

/// <summary>What one event does in the attack-free loop.</summary>
/// <param name="Relation">The steps that every part and every <c>needs</c> allows, and that stay in range.</param>
/// <param name="Open">The same, whatever the watchers have against them.</param>
/// <param name="Veto">Where the watchers have something against it.</param>
/// <param name="Changed">The fields that it may change.</param>
/// <param name="Forbidden">Where the plant can do it, but it would break a part, a <c>needs</c> or a range.</param>
/// <param name="Ambiguous">Where it has two results.</param>
internal sealed record EventSteps(Relation Relation, Relation Open, int Veto, int[] Changed, int Forbidden, int Ambiguous);

/// <summary>Encodes the events of the attack-free loop.</summary>
internal sealed class StepEncoder(Forest forest, Layout layout, TermEncoder terms, Draft draft, Extent extent)
{
    private readonly Model model = layout.Model;
    private readonly PartEncoder encoder = new(forest, layout, terms, part => part.Role == Role.Recogniser);

    public EventSteps Encode(int e)
    {
        PartSteps[] parts = encoder.Encode(Array.FindAll(model.Shares[e], share => draft.Of(share.Part.Slot) <= extent),
            out bool contested);
        int Needs(Predicate<Constraint> counts) =>
            terms.All(Array.FindAll(model.Needs[e], need => counts(need) && draft.Of(need) <= extent).Select(need => need.Holds));
        int Enabled(bool inPlant) =>
            forest.And(parts.Where(part => part.Part.Role == Role.Plant == inPlant).Select(part => part.Enabled));

        HashSet<int> changed = [.. parts.SelectMany(part => part.Written)];
        int[] fields = encoder.Fields(changed);
        int plantNeeds = Needs(need => need.Role == Role.Plant), veto = forest.Not(Needs(need => draft.Of(need) == Extent.Whole));
        int otherNeeds = Needs(need => need.Role != Role.Plant && draft.Of(need) != Extent.Whole);
        int moves = forest.And(parts.Select(part => part.Steps)),
            steps = forest.And([moves, plantNeeds, otherNeeds, encoder.Lawful(changed)]);
        Relation open = forest.Relate(steps, fields),
            relation = veto == Forest.Empty ? open : forest.Relate(forest.Minus(steps, veto), fields);

        bool suspect = contested || Array.Exists(parts, part => part.Overlaps);
        if (model.Events.Controllable[e] && !suspect)
            return new(relation, open, veto, fields, Forest.Empty, Forest.Empty);
        int guarded = forest.And(Enabled(inPlant: true), plantNeeds), allowed = forest.And(Enabled(inPlant: false), otherNeeds);
        int overflows = forest.And(guarded, encoder.Overflows(parts));
        int ambiguous = suspect ? Ambiguous(steps, moves, forest.And(guarded, allowed), overflows, changed) : Forest.Empty;
        return new(relation, open, veto, fields, forest.Or(forest.Minus(encoder.Possible(parts, guarded), allowed), overflows),
            ambiguous);
    }

    private int Ambiguous(int steps, int moves, int enabled, int overflows, HashSet<int> changed)
    {
        Selection next = encoder.Next(changed);
        int clashes = forest.Minus(forest.Minus(enabled, overflows), forest.Exists(moves, next));
        int ambiguous = forest.Or(clashes, forest.AndExists(overflows, steps, next));
        foreach (int field in encoder.Fields(changed))
        {
            for (int index = 0, earlier = Forest.Empty; index < forest.SizeOf(field); index++)
            {
                int sources = forest.AndExists(steps, forest.Becomes(field, index), next);
                ambiguous = forest.Or(ambiguous, forest.And(earlier, sources));
                earlier = forest.Or(earlier, sources);
            }
        }
        return ambiguous;
    }
}
