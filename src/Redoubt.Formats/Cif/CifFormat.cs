using Redoubt.Formats.Models;
using Redoubt.Formats.Text;

namespace Redoubt.Formats.Cif;

/// <summary>The .cif language of Eclipse ESCET, as far as its data-based synthesis reads it.</summary>
internal sealed class CifFormat : ModelFormat
{
    public override FormatFeatures Holds =>
        FormatFeatures.SeveralAutomata | FormatFeatures.Kinds | FormatFeatures.Controllability;

    public override ModelFile Read(TextFile file) => DeepStack.Run(new CifReader(file).Read);

    public override void Write(
        IReadOnlyList<ModelAutomaton> automata, IReadOnlyList<EventFlags> events, Stream stream, Action<string> note)
    {
        if (automata.Any(model => model.Forbidden.Count > 0))
            throw new ProblemException("A .cif file holds no forbidden states. Choose another format.");
        new CifWriter(automata, events, stream).Write(note);
    }
}
