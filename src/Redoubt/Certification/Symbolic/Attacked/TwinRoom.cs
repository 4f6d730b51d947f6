using Redoubt.Problems;

namespace Redoubt.Certification.Symbolic;

/// <summary>The fields that a loop keeps free for twins. With no attack nothing tests them, so they cost nothing.</summary>
internal sealed class TwinRoom
{
    /// <summary>The greatest bound that a burst's field can count down from.</summary>
    public const int LongestBurst = 4096;

    /// <param name="model">The model.</param>
    /// <param name="problem">The problem, for its attacker and its alarm.</param>
    /// <param name="held">The events that it holds under any choice.</param>
    /// <param name="budget">The limits.</param>
    public TwinRoom(Model model, Problem problem, bool[] held, Budget budget)
    {
        Attacker attacker = problem.Attacker;
        Influence = new Influence(model, problem, budget);
        Doubled = new bool[model.Slots.Length];
        foreach (int slot in Influence.Tainted(held, isClosed: false, out _))
            Doubled[slot] = true;
        BurstSize = attacker.Model == AttackerModel.InsertDelete ? 1 : attacker.Bound == Attacker.Unbounded ? 2
            : attacker.Bound + 1;
    }

    public Influence Influence { get; }

    /// <summary>For each slot, whether a field for its true value follows its own.</summary>
    public bool[] Doubled { get; }

    /// <summary>The size of the field that counts the reports left in a burst.</summary>
    public int BurstSize { get; }
}
