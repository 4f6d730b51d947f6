using Redoubt.Formats.Models;
using Redoubt.Formats.Text;

namespace Redoubt.Formats.Fsm;

/// <summary>The .fsm format of UMDES, DESUMA, DESops and VEiP.</summary>
internal sealed class FsmFormat : ModelFormat
{
    /// <summary>
    /// A last, unreachable state that loops on the whole alphabet. Every tool takes its events into the alphabet, where DESops
    /// refuses an EVENTS section and UltraDES passes over it.
    /// </summary>
    public const string AlphabetState = "__alphabet__";

    public override FormatFeatures Holds => FormatFeatures.Controllability | FormatFeatures.Observability;

    public override bool OmitsAlphabet => true;

    public override ModelFile Read(TextFile file) => new FsmReader(file).Read();

    public override void Write(
        IReadOnlyList<ModelAutomaton> automata, IReadOnlyList<EventFlags> events, Stream stream, Action<string> note)
    {
        if (automata is not [{ Forbidden.Count: 0 } only])
            throw new ProblemException("An .fsm file holds one automaton and no forbidden states. Choose another format.");
        FsmWriter.Write(only, events, stream, note);
    }
}
