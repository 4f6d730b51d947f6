using Redoubt.Formats.Models;
using Redoubt.Formats.Text;

namespace Redoubt.Formats.Gen;

/// <summary>The .gen format of libFAUDES, and the .vio files in which DESTool wraps it.</summary>
/// <param name="wrapped">Whether this stands for .vio, which is only read.</param>
internal sealed class GenFormat(bool wrapped = false) : ModelFormat
{
    public override FormatFeatures Holds =>
        FormatFeatures.Controllability | FormatFeatures.Observability | FormatFeatures.Forcibility;

    public override ModelFile Read(TextFile file) => new GenReader(file).Read();

    public override void Write(
        IReadOnlyList<ModelAutomaton> automata, IReadOnlyList<EventFlags> events, Stream stream, Action<string> note)
    {
        if (wrapped)
            throw new ProblemException("A .vio file can be read but not written. Write .gen, and import that into DESTool.");
        if (automata is not [{ Forbidden.Count: 0 } only])
            throw new ProblemException("A .gen file holds one automaton and no forbidden states. Choose another format.");
        GenWriter.Write(only.Automaton, events, stream, note);
    }
}
