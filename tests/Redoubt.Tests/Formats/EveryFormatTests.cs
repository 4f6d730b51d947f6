using System.Text;
using Redoubt.Automata;
using Redoubt.Formats;
using Redoubt.Formats.Conversion;
using Redoubt.Formats.Models;
using Redoubt.Tests.Support;

namespace Redoubt.Tests.Formats;

/// <summary>What must hold of all formats alike.</summary>
public sealed class EveryFormatTests : IDisposable
{
    private static readonly string[] Plain = ["a", "b", "start", "M1.go", "x_1", "11", "12", "é", "end", "σ"];
    private static readonly string[] Hostile =
        [.. Plain, "a b", "<x>", "&amp;", "\"", "'", "#", "%", "+C+", "*/", "$", ":accepting", "0"];

    private readonly Scratch scratch = new();

    public static TheoryData<string> Written => [".fsm", ".gen", ".wmod", ".xml", ".ads", ".cif", ".json", ".yaml"];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Written))]
    public void WhatIsWrittenMeansTheSameReadBack(string extension)
    {
        string path = scratch.PathOf("m" + extension);
        FormatFeatures holds = ModelFormat.Of(path).Holds;
        for (int seed = 0; seed < 200; seed++)
        {
            ModelFile file = RandomFile(new Random(seed), seed % 2 == 0 ? Plain : Hostile, holds, markSome: extension == ".fsm");
            ModelFormat.Save(path, file.Automata, file.Events, _ => { });
            ModelFile back = ModelFormat.Load(path);
            Assert.Equal($"{seed} {Meaning(file, holds)}", $"{seed} {Meaning(back, holds)}");
        }
    }

    [Theory]
    [MemberData(nameof(Written))]
    public void FilesReadTheSameHoweverTheyAreSaved(string extension)
    {
        string path = scratch.PathOf("clean" + extension), other = scratch.PathOf("my model" + extension.ToUpperInvariant());
        FormatFeatures holds = ModelFormat.Of(path).Holds;
        ModelFile file = RandomFile(new Random(3), ["a", "é", "ü", "go"], holds, markSome: true);
        ModelFormat.Save(path, file.Automata, file.Events, _ => { });
        string text = File.ReadAllText(path), clean = Meaning(ModelFormat.Load(path), holds);
        byte[][] variants =
        [
            [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(text)],
            [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text)],
            [.. Encoding.BigEndianUnicode.Preamble, .. Encoding.BigEndianUnicode.GetBytes(text)],
            Encoding.Latin1.GetBytes(text),
            Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\r\n")),
            Encoding.UTF8.GetBytes(text.TrimEnd()),
            Encoding.UTF8.GetBytes("\n" + text.ReplaceLineEndings("  \n\n")),
            Encoding.UTF8.GetBytes(text.Replace("\t", "  ", StringComparison.Ordinal)),
        ];
        Assert.All(variants, bytes =>
        {
            File.WriteAllBytes(other, bytes);
            Assert.Equal(clean, Meaning(ModelFormat.Load(other), holds));
        });
    }

    [Theory]
    [MemberData(nameof(Written))]
    public void DamagedFilesGiveAResultOrACleanError(string extension)
    {
        string path = scratch.PathOf("m" + extension);
        ModelFile file = RandomFile(new Random(5), Hostile, ModelFormat.Of(path).Holds, markSome: true);
        ModelFormat.Save(path, file.Automata, file.Events, _ => { });
        Assert.InRange(Refusals(File.ReadAllBytes(path), extension, 400), 1, 399);
    }

    [SharedFact]
    public void DamagedCopiesOfOtherPeoplesFilesGiveAResultOrACleanError()
    {
        var small = Sources().Select(row => new FileInfo(row.Path)).Where(file => file.Length < 20_000);
        Assert.True(small.Sum(file => Refusals(File.ReadAllBytes(file.FullName), file.Extension, 40)) > 0);
    }

    [SharedFact]
    public void OtherPeoplesFilesLoadWithTheirCountsOrAreRefusedByName()
    {
        Dictionary<string, string> refused = new()
        {
            ["book_ex_3_11_C.fsm"] = "no states",
            ["fig_2-25_nd.fsm"] = "nondeterministic",
            ["office.fsm"] = "nondeterministic",
            ["tsimplemachine.gen"] = "Timed automata",
            ["omg_dra_manver.gen"] = "Rabin acceptance",
        };
        // The list counts edges whose guard is false. They can never be taken, so they are no transitions here.
        Dictionary<string, string> recounted = new()
        {
            ["alphabet_disabling.wmod"] = "1 2 2",
            ["robot_module.wmod"] = "1 1 5",
            ["monitor_guards.cif"] = "1 3 5",
        };
        Assert.All(Sources(), row =>
        {
            if (refused.TryGetValue(Path.GetFileName(row.Path), out string? feature))
            {
                var error = Assert.Throws<InputException>(() => ModelFormat.Load(row.Path));
                Assert.Contains(feature, error.Message, StringComparison.OrdinalIgnoreCase);
                Assert.NotNull(error.Line);
                return;
            }
            Automaton[] automata =
                [.. ModelFormat.Load(row.Path).Automata.Where(model => !model.Derived).Select(model => model.Automaton)];
            Assert.NotEmpty(automata);
            string counts = recounted.GetValueOrDefault(Path.GetFileName(row.Path), row.Counts);
            if (counts != "  ")
            {
                Assert.Equal(
                    counts, $"{automata.Length} {automata.Sum(a => a.StateCount)} {automata.Sum(a => a.TransitionCount)}");
            }
        });
    }

    private static IEnumerable<(string Path, string Counts)> Sources()
    {
        string folder = Path.Combine(Folders.Shared, "models");
        return File.ReadLines(Path.Combine(folder, "SOURCES.tsv")).Skip(1).Select(line => line.Split('\t'))
            .Select(row => (Path.Combine(folder, row[0]), string.Join(' ', row[4..7])));
    }

    private static ModelFile RandomFile(Random random, string[] pool, FormatFeatures holds, bool markSome)
    {
        string[] Some(int most) => [.. random.GetItems(pool, random.Next(1, most + 1)).Distinct()];

        string[] events = Some(8);
        var automata = Some(holds.HasFlag(FormatFeatures.SeveralAutomata) ? 3 : 1).Select(name =>
        {
            string[] states = Some(5), alphabet = [.. events.Where((_, i) => i == 0 || random.Next(4) > 0)];
            var builder = new AutomatonBuilder(name).States(states).Events(alphabet).Initial(states[random.Next(states.Length)])
                .Mark(states.Where((_, i) => (markSome && i == 0) || random.Next(2) == 0));
            foreach (var (state, label) in states.SelectMany(state => alphabet.Select(label => (state, label))))
            {
                if (random.Next(2) == 0)
                    builder.Transition(state, label, states[random.Next(states.Length)]);
            }
            return new ModelAutomaton(builder.Build(), default)
            {
                Kind = (AutomatonKind)random.Next(1, 4),
                Forbidden = holds.HasFlag(FormatFeatures.Forbidden) ? [.. states.Where(_ => random.Next(5) == 0)] : [],
            };
        });
        return new([.. automata],
            [.. events.Select(e => new EventFlags(e, new(random.Next(2) == 0, true), new(random.Next(3) > 0, true)))], []);
    }

    // States are numbered in the order of a search, since some formats have no names for them.
    private static string Meaning(ModelFile file, FormatFeatures holds)
    {
        var text = new StringBuilder();
        foreach (ModelAutomaton model in file.Automata.Where(model => !model.Derived))
        {
            Automaton automaton = model.Automaton;
            text.Append(holds.HasFlag(FormatFeatures.SeveralAutomata) ? automaton.Name : "")
                .Append(holds.HasFlag(FormatFeatures.Kinds) ? $" {model.Kind}" : "").Append(' ').Append(automaton.Size);
            foreach (string name in automaton.Alphabet.Order(StringComparer.Ordinal))
            {
                var flags = file.Events.Where(e => e.Name == name);
                text.Append(' ').Append(name)
                    .Append(!holds.HasFlag(FormatFeatures.Controllability) || EventFlags.Settle(flags, e => e.Controllable)
                        ? ""
                        : " uc")
                    .Append(!holds.HasFlag(FormatFeatures.Observability) || EventFlags.Settle(flags, e => e.Observable)
                        ? ""
                        : " uo");
            }
            List<int> order = [automaton.Initial];
            for (int i = 0; i < order.Count; i++)
            {
                text.Append(automaton.IsMarked(order[i]) ? "; marked" : ";")
                    .Append(model.Forbidden.Contains(automaton.StateName(order[i])) ? " forbidden" : "");
                foreach (Transition step in automaton.TransitionsFrom(order[i]).OrderBy(
                    step => step.Event, StringComparer.Ordinal))
                {
                    if (!order.Contains(step.Target))
                        order.Add(step.Target);
                    text.Append(' ').Append(step.Event).Append('>').Append(order.IndexOf(step.Target));
                }
            }
        }
        return text.ToString();
    }

    // Cuts, copies and scribbles. Any exception but an InputException fails the test.
    private int Refusals(byte[] sample, string extension, int tries)
    {
        string path = scratch.PathOf("damaged" + extension);
        var random = new Random(sample.Length);
        byte[][] scribbles = [.. ((string[])["", "<", ">", "\"", "-1", "99999999999",
            "2000000000", "\n", " ", "(", ";", "&", "é"])
            .Select(Encoding.UTF8.GetBytes)];
        int refusals = 0;
        for (int i = 0; i < tries; i++)
        {
            int at = random.Next(sample.Length), from = random.Next(sample.Length);
            int end = i % 20 == 0 ? sample.Length : Math.Min(sample.Length, at + random.Next(random.Next(2) == 0 ? 3 : 40));
            byte[] put = i % 3 == 0
                ? sample[from..Math.Min(sample.Length, from + random.Next(80))]
                : scribbles[random.Next(scribbles.Length)];
            File.WriteAllBytes(path, [.. sample[..at], .. put, .. sample[end..]]);
            Exception? error = Record.Exception(() => ModelSource.Load(path));
            Exception? any = error ?? Record.Exception(() => ProblemFile.Load(path));
            Assert.True(any is null or InputException, $"try {i} on {sample.Length} bytes of {extension}: {any}");
            refusals += error is null ? 0 : 1;
        }
        return refusals;
    }
}
