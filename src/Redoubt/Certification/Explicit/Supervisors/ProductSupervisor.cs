using Redoubt.Automata;
using Redoubt.Problems;

namespace Redoubt.Certification;

/// <summary>Several automata in synchronous product, built only as far as a search goes.</summary>
internal sealed class ProductSupervisor : LazySupervisor
{
    private readonly PackedProduct product;
    private readonly KeyTable states;
    private readonly int[] candidates;
    private readonly ulong[] next;

    public ProductSupervisor(ResolvedProblem problem, bool[] foreign, Automaton[] automata, int[][] numbers, Budget budget)
        : base(problem, foreign, checksModel: false, budget)
    {
        product = new PackedProduct(automata, numbers, automata.Length, problem.Events.Count, open: false, budget);
        states = new KeyTable(product.Width, budget);
        states.Add(product.InitialKey());
        candidates = new int[problem.Events.Count];
        next = new ulong[product.Width];
    }

    public override string StateName(int state) => product.StateName(states.Key(state));

    protected override void MakeRow(int state)
    {
        ReadOnlySpan<ulong> key = states.Key(state);
        Span<int> events = product.Candidates(key, candidates);
        events.Sort();
        foreach (int e in events)
        {
            if (product.Step(key, e, next))
                AddTransition(e, states.Add(next));
        }
    }
}
