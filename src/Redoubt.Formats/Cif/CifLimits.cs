namespace Redoubt.Formats.Cif;

/// <summary>Bounds on what a file may unfold to, since a few lines of CIF can describe more than any machine holds.</summary>
internal sealed class CifLimits
{
    /// <summary>Of groups and instances, and of brackets in a predicate.</summary>
    public const int DeepestNesting = 100;

    /// <summary>Of names and operators that wait for one another's value.</summary>
    public const int LongestChain = 500;

    public const int MostFiles = 1000;
    public const int MostDerivedStates = 100_000;

    private const int MostCopied = 5_000_000, MostSteps = 100_000_000;

    private long copiesLeft = MostCopied, stepsLeft = MostSteps;

    /// <summary>Makes room for a file's own text, so that mere length is never refused.</summary>
    public void Allow(int bytes) => copiesLeft += bytes;

    /// <summary>Counts what instances and monitors add to the text, in tokens and transitions.</summary>
    public void Copy(long count, Place place)
    {
        if ((copiesLeft -= count) < 0)
        {
            throw place.Error("Written out, the instances and monitors of the model exceed the limit of "
                + $"{MostCopied / 1_000_000} million words and transitions. Use fewer or smaller ones.");
        }
    }

    /// <summary>Counts the work of turning invariants and guards into automata.</summary>
    public void Step(long count, Place place)
    {
        if ((stepsLeft -= count) < 0)
        {
            throw place.Error("The invariants and guards are too large to turn into automata within the limit of "
                + $"{MostSteps / 1_000_000} million steps. Let each mention fewer automata, or write it as an automaton.");
        }
    }

    public static InputException TooDeep(Place place) =>
        place.Error($"This is nested deeper than the limit of {DeepestNesting} levels. Flatten it.");
}
