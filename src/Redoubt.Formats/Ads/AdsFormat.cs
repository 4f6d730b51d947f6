using Redoubt.Formats.Models;
using Redoubt.Formats.Text;

namespace Redoubt.Formats.Ads;

/// <summary>The .ads format of TCT. Events are numbers, odd where controllable; comments that TCT skips add the rest.</summary>
internal sealed class AdsFormat : ModelFormat
{
    /// <summary>The most states that TCT takes.</summary>
    public const int MostStates = 2_000_000;

    /// <summary>Starts a comment that gives the number and the name of one event. Together they are the alphabet.</summary>
    public const string EventComment = "redoubt-event";

    /// <summary>Ends such a comment where nothing stated the controllability that the number implies.</summary>
    public const string Assumed = "assumed";

    /// <summary>
    /// Starts a comment that names a last, unreachable state, which loops on the events that have no other transition.
    /// Tools that skip the comments would otherwise drop those events, and no longer block them.
    /// </summary>
    public const string AlphabetComment = "redoubt-alphabet-state";

    public override FormatFeatures Holds => FormatFeatures.Controllability;

    public override ModelFile Read(TextFile file) => new AdsReader(file).Read();

    public override void Write(
        IReadOnlyList<ModelAutomaton> automata, IReadOnlyList<EventFlags> events, Stream stream, Action<string> note)
    {
        if (automata is not [{ Forbidden.Count: 0 } only])
            throw new ProblemException("An .ads file holds one automaton and no forbidden states. Choose another format.");
        AdsWriter.Write(only, events, stream, note);
    }
}
