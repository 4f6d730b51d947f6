using Redoubt.Formats.Models;
using Redoubt.Formats.Text;

namespace Redoubt.Formats.Gen;

/// <summary>Reads a generator or a vector of them, bare or inside the section in which DESTool keeps its layout.</summary>
internal sealed class GenReader
{
    /// <summary>For all ranges together. A larger file may have one for each byte: a reachable state takes more.</summary>
    public const int MostStatesInRanges = 2_000_000;

    private readonly TextFile file;
    private readonly GenTokens tokens;
    private readonly GenExtras extras;
    private readonly List<ModelAutomaton> automata = [];
    private readonly List<EventFlags> events = [];
    private readonly HashSet<string> names = [];
    private long statesInRanges;

    public GenReader(TextFile file)
    {
        this.file = file;
        tokens = new(file);
        extras = new(tokens);
    }

    private string FileName => Path.GetFileNameWithoutExtension(file.Path);

    private bool AtVector => tokens.Begins("GeneratorVector") || tokens.Begins("SystemVector") || tokens.Begins("Vector");

    private bool AtGenerator => tokens.Begins("Generator") || tokens.Begins("System");

    public ModelFile Read()
    {
        tokens.Next();
        Place start = tokens.Place;
        if (tokens.Kind == GenToken.EndOfFile)
            throw new Place(file.Path).Error("The file is empty. A .gen file starts with <Generator>.");
        if (tokens.Kind == GenToken.Begin && tokens.Text.StartsWith("Vio", StringComparison.OrdinalIgnoreCase))
            ReadWrapper();
        else
            ReadModel();
        while (tokens.Kind == GenToken.Begin && !AtGenerator && !AtVector)
        {
            extras.Warn("Sections after the end of the model are no part of it, and are ignored.");
            tokens.SkipSection();
        }
        if (tokens.Kind != GenToken.EndOfFile)
        {
            throw tokens.Place.Error($"Found {tokens.Found()} after the end of the model. "
                + "Remove it, or put several generators inside <GeneratorVector>.");
        }
        return automata.Count > 0
            ? new(automata, events, extras.Warnings)
            : throw start.Error("The file holds no generator. Export one from libFAUDES or DESTool.");
    }

    // All but the model is layout, which uses the same tags for other ends.
    private void ReadWrapper()
    {
        for (tokens.Next(); !tokens.Leave();)
        {
            if (AtGenerator || AtVector)
                ReadModel();
            else if (tokens.Kind == GenToken.Begin)
                tokens.SkipSection();
            else
                tokens.Next();
        }
    }

    private void ReadModel()
    {
        if (tokens.Begins("cGenerator") || tokens.Begins("aGenerator"))
        {
            throw tokens.Place.Error($"Found {tokens.Found()}, an old format that libFAUDES no longer reads. "
                + "Keep only its <Generator>, and flag the events there with +C+ and +o+.");
        }
        if (!AtVector)
        {
            // Titles are often alike, or record a long computation, so a lone generator is named after its file.
            ReadGenerator(_ => FileName);
            return;
        }
        for (tokens.Next(); !tokens.Leave();)
        {
            if (tokens.IsString)
            {
                throw tokens.Place.Error($"The vector refers to the file {tokens.Found()}, which is not followed. "
                    + "List such files in a problem file.");
            }
            ReadGenerator(title => string.IsNullOrWhiteSpace(title) ? FileName : title);
        }
    }

    private void ReadGenerator(Func<string?, string> nameFrom)
    {
        if (!AtGenerator)
            throw tokens.Unexpected("<Generator>");
        var reader = new GeneratorReader(tokens, extras, Spend);
        automata.Add(reader.Read(title => Unique(nameFrom(title))));
        events.AddRange(reader.Events);
    }

    private string Unique(string name)
    {
        while (!names.Add(name))
            name = $"{name}-{automata.Count + 1}";
        return name;
    }

    private void Spend(long states)
    {
        int most = Math.Max(MostStatesInRanges, file.Bytes.Count);
        if ((statesInRanges += states) > most)
        {
            throw tokens.Place.Error($"The Consecutive ranges hold more than {most} states, the limit for a file of this size. "
                + "Correct the range, or drop the states that no transition reaches.");
        }
    }
}
