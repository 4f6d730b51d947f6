using Redoubt.Automata;
using Redoubt.Formats.Models;

namespace Redoubt.Tests.Formats;

public sealed class CifWritingTests : IDisposable
{
    private static readonly string[] Names =
    [
        "a", "a.b", "a.b.c", "b", "b.a", "b.b", "end", "end.min", "0", "a b", "é", "a.", ".a", "$a",
        "__e_a", "__s_a", "b.__a_0", "__e__",
    ];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void ASupervisorDeclaresThePlantsEventsInGroupsAndKeepsThoseItDisables()
    {
        Automaton supervisor = new AutomatonBuilder("sup").Events("M1.end", "M1.go", "11").Mark("0")
            .Transition("0", "M1.end", "M1").Transition("0", "11", "0").Build();
        EventFlags[] flags = [new("M1.end", new(false, true), null), new("M1.go", new(true, true), null)];
        string path = scratch.PathOf("s.cif");
        ModelFormat.Save(path, [new(supervisor, default) { Kind = AutomatonKind.Supervisor }], flags, scratch.Notes.Add);
        Assert.Equal(
            """
            event __e_11;

            group M1:
              uncontrollable $end;
              controllable go;
            end

            supervisor automaton sup:
              alphabet .M1.$end, .M1.go, __e_11;
              location __s_0:
                initial;
                marked;
                edge .M1.$end goto M1;
                edge __e_11;
              location M1;
            end

            """.ReplaceLineEndings("\n"),
            File.ReadAllText(path));
        scratch.AssertNoted("cannot spell '11'");
        scratch.AssertNoted("whether '11' can be disabled");
    }

    [Fact]
    public void NamesThatClashInCifReadBackAsTheyWere()
    {
        string path = scratch.PathOf("m.cif");
        for (int seed = 0; seed < 500; seed++)
        {
            var random = new Random(seed);
            string[] Some() => [.. random.GetItems(Names, random.Next(1, 6)).Distinct()];

            ModelAutomaton[] automata = [.. Some().Select(name =>
            {
                string[] states = Some(), events = Some();
                var builder = new AutomatonBuilder(name).States(states).Events(events).Initial(states[^1]).Mark(states.Skip(1));
                foreach (string label in events.Skip(1))
                    builder.Transition(states[random.Next(states.Length)], label, states[random.Next(states.Length)]);
                return new ModelAutomaton(builder.Build(), default) { Kind = (AutomatonKind)random.Next(4) };
            })];
            ModelFormat.Save(path, automata, [], _ => { });
            Assert.Equal(Describe(automata), Describe(ModelFormat.Load(path).Automata));
        }
    }

    private static IEnumerable<string> Describe(IEnumerable<ModelAutomaton> automata) =>
        automata.Select(a => $"{a.Automaton.Name} {a.Kind} {Scratch.Describe(a.Automaton)}").Order(StringComparer.Ordinal);
}
