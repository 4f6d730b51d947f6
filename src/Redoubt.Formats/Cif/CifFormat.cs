using Redoubt.Formats.Models;
using Redoubt.Formats.Text;

namespace Redoubt.Formats.Cif;

/// <summary>The .cif language of Eclipse ESCET, as far as its data-based synthesis reads it.</summary>
internal sealed class CifFormat : ModelFormat
{
    public override FormatFeatures Holds =>
        FormatFeatures.SeveralAutomata | FormatFeatures.Kinds | FormatFeatures.Controllability | FormatFeatures.Data;

    public override ModelFile Read(TextFile file) => DeepStack.Run(new CifReader(file).Read);

    public override void Write(
        IReadOnlyList<ModelAutomaton> automata, IReadOnlyList<EventFlags> events, Stream stream, Action<string> note) =>
        CifWriter.Write(new(automata, events, []), stream, note);

    protected override void WriteWithData(ModelFile file, Stream stream, Action<string> note) =>
        CifWriter.Write(file, stream, note);
}
