using Redoubt.Formats.Models;
using Redoubt.Formats.Text;

namespace Redoubt.Formats.Cif;

/// <summary>The .cif language of Eclipse ESCET, as far as its data-based synthesis reads it.</summary>
internal sealed class CifFormat : ModelFormat
{
    public override FormatFeatures Holds => FormatFeatures.SeveralAutomata | FormatFeatures.Kinds | FormatFeatures.Controllability
        | FormatFeatures.Data | FormatFeatures.Forcing;

    public override ModelFile Read(TextFile file) => DeepStack.Run(() => new CifReader(file).Read());

    /// <summary>
    /// A supervisor's file in the names of a problem's plant. ESCET can put all of its output but the events in a namespace;
    /// where that is all that keeps the file's plant from being the problem's, the file is read again without it.
    /// </summary>
    public static ModelFile OutOfNamespace(ModelFile file, string path, IReadOnlySet<string> plant)
    {
        string[] names = [.. file.Automata.Where(model => model.Kind == AutomatonKind.Plant)
            .Select(model => model.Automaton.Name)];
        if (names.Length == 0 || names.Any(plant.Contains))
            return file;
        for (int dot = names[0].IndexOf('.'); dot >= 0; dot = names[0].IndexOf('.', dot + 1))
        {
            string prefix = names[0][..(dot + 1)];
            if (file.Automata.All(model => model.Automaton.Name.StartsWith(prefix, StringComparison.Ordinal))
                && names.All(name => plant.Contains(name[prefix.Length..])))
            {
                return DeepStack.Run(() => new CifReader(TextFile.Read(path)).Read(prefix[..^1]));
            }
        }
        return file;
    }

    public override void Write(
        IReadOnlyList<ModelAutomaton> automata, IReadOnlyList<EventFlags> events, Stream stream, Action<string> note) =>
        CifWriter.Write(new(automata, events, []), stream, note);

    protected override void WriteWithData(ModelFile file, Stream stream, Action<string> note) =>
        CifWriter.Write(file, stream, note);
}
