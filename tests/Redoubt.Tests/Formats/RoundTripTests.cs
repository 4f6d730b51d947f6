using CsCheck;
using Redoubt.Automata;
using Redoubt.Formats;
using Redoubt.Problems;

namespace Redoubt.Tests.Formats;

public sealed class RoundTripTests : IDisposable
{
    private const string Seed = "0000000000aa";

    private static readonly string[] Awkward =
        ["0", "1", "01", "no", "null", "~", "a b", "1,2", "k: v", "#", "*x", "\"", "\\", "é", "😀", "EVENTS", "uc", "-", "[",
            "a\u0085b", "\uFEFF"];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("a.json")]
    [InlineData("a.yaml")]
    [InlineData("a.fsm")]
    public void AutomataMeanTheSameReadBack(string name)
    {
        bool fsm = name == "a.fsm";
        Gen<string> names = OneOf(fsm ? Awkward : [.. Awkward, "", " ", "\t", "\r\n", "\0", "\u2028"]);
        Gen.Select(Gen.Select(names, names, names).Array[0, 12], names.Array[0, 2], names.Array[fsm ? 1 : 0, 3], names, Gen.Bool)
            .Sample(
            (transitions, events, marked, initial, numbered) =>
            {
                var builder = new AutomatonBuilder(initial).Events(events).Mark(marked).Initial(initial);
                foreach (var (source, label, target) in transitions.DistinctBy(t => (t.Item1, t.Item2)))
                    builder.Transition(source, label, target);
                Automaton automaton = builder.Build();
                if (numbered)
                    automaton = new(automaton.Name, automaton.Alphabet, automaton.Graph, automaton.Initial);
                AutomatonFile.Save(automaton, scratch.PathOf(name));
                Automaton back = AutomatonFile.Load(scratch.PathOf(name));
                Assert.Equal(Scratch.Describe(automaton), Scratch.Describe(back));
                Assert.Equal(fsm ? "a" : automaton.Name, back.Name);
            },
            seed: Seed, iter: 300, threads: 1);
    }

    [Theory]
    [InlineData("p.json")]
    [InlineData("p.yaml")]
    public void ProblemsMeanTheSameReadBack(string name)
    {
        Gen<string[]> events = Gen.Shuffle(Awkward, 8);
        Gen.Select(events, Gen.Bool.Array[7], OneOf([0, 1, 3, Attacker.Unbounded])).Sample(
            (e, on, bound) =>
            {
                Automaton Make(string title) => new AutomatonBuilder(title).Events(e).Transition(e[0], e[1], e[2]).Mark(e[2])
                    .Build();
                var problem = new Problem
                {
                    Plant = [Make(e[0]), Make(e[1])],
                    Requirements = [Make(e[2])],
                    Supervisor = on[0] ? [Make("s"), Make("t")] : [],
                    Uncontrollable = [e[3]],
                    Unobservable = [e[4]],
                    Damage = [Damage.InStates(e[0], e[2])
                        .And(e[2], e[0], e[2]), Damage.Violates(e[2]), Damage.Language(Make("d")), Damage.Deviation],
                    Attacker = new()
                    {
                        Model = on[1] ? AttackerModel.InsertDelete : AttackerModel.Rewrite,
                        Bound = bound,
                        Compromised = on[2] ? [e[5], e[6]] : null,
                        Rewrites = on[1] ? [] : [new(e[5], [[], [e[6], e[5]]]), new(e[6], [])],
                        Actuators = on[3] ? [e[7]] : [],
                    },
                    Alarm = on[4] ? Alarm.Halt : Alarm.Disable,
                    Detector = on[5] ? Detector.Model : Detector.Supervisor,
                    Protection = on[6] ? new() { Costs = new Protection().Costs.Add(e[5], 2.5m), Impossible = [e[6]] } : new(),
                };
                ProblemFile.Save(problem, scratch.PathOf(name));
                Assert.Equal(Describe(problem), Describe(ProblemFile.Load(scratch.PathOf(name))));
            },
            seed: Seed, iter: 100, threads: 1);
    }

    [Theory]
    [InlineData("p.yaml", "plant:\n- name: &g G\n  initial: 0\n  transitions: [[0, a, \"1\"]]\ndamage:\n- states: {*g : [1]}\n")]
    [InlineData("p.json", "{\"plant\": [{\"initial\": 0, \"transitions\": [[0, \"a\", 1]]}], \"damage\": [\"deviation\"]}")]
    [InlineData("p.fsm", "2\n\nx\t1\t1\na\ty\tuc\to\n\ny\t0\t1\nb\tx\tc\tuo\nEVENTS\nd\tuc\n")]
    public void DamagedFilesLoadOrGiveAnInputError(string name, string text)
    {
        Assert.Single(scratch.Load(text, name: name).Plant);
        Gen.Select(Gen.Int[0, text.Length - 5], Gen.Int[0, 4], Gen.Char["[]{}:,-?&*!|>%@'\"\\#\n\t 01ax"].Array[0, 3]).Sample(
            (at, cut, inserted) => Record.Exception(
                () => scratch.Load(text.Remove(at, cut).Insert(at, new(inserted)), name: name))
                is null or InputException,
            seed: Seed, iter: 600, threads: 1);
    }

    private static Gen<T> OneOf<T>(T[] values) => Gen.Int[0, values.Length - 1].Select(i => values[i]);

    internal static string Describe(Problem p)
    {
        static string Join<T>(IEnumerable<T>? items) => items is null ? "all" : $"[{string.Join('|', items)}]";
        static string Automata(IEnumerable<Automaton> automata) => Join(automata.Select(a => $"{a.Name}: {Scratch.Describe(a)}"));

        var damage = p.Damage.Select(entry => entry switch
        {
            StateDamage states => Join(states.Conditions.Select(c => c.Automaton + Join(c.States))),
            ViolationDamage violation => violation.Requirement,
            LanguageDamage language => Automata([language.Recogniser]),
            _ => "deviation",
        });
        return string.Join(
            '\n', Automata(p.Plant), Automata(p.Requirements), Automata(p.Supervisor),
            Join(p.Uncontrollable), Join(p.Unobservable),
            Join(damage), p.Attacker.Model, p.Attacker.Bound, Join<string>(p.Attacker.Compromised), Join(p.Attacker.Actuators),
            Join(p.Attacker.Rewrites.Select(r => r.Event + Join(r.Reports.Select(reports => Join(reports))))),
            p.Alarm, p.Detector, Join(p.Protection.Costs), Join(p.Protection.Impossible));
    }
}
