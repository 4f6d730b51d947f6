using Redoubt.Automata;
using Redoubt.Formats;
using Redoubt.Formats.Models;
using Redoubt.Problems;

namespace Redoubt.Tests.Formats;

public sealed class CifDataTests : IDisposable
{
    private const string Tank = """
        const int TOP = 2 * 2; type Level = int[-1..TOP]; enum Mode = auto, manual; input bool stop;
        plant T: controllable fill; disc Level level; disc Mode mode in any; disc int[2..3] copy = level + 2;
          alg int room = switch mode: case auto: TOP - level case manual: 0 end;
          monitor fill;
          location idle: initial; marked level = 0;
            edge fill when room > 0 do if stop: (level, mode) := (0, manual) else level := level + 1 end goto busy;
          location busy: initial stop; requirement stop disables fill;
        end
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void DataKeepsItsMeaningWhenReadAndWritten()
    {
        ModelFile file = ModelFormat.Load(scratch.Write("m.cif", Tank));
        Assert.Equal(
            [
                "stop any", "T.level 0", "T.mode any", "T.copy any", "T.copy = T.level + 2", "T.busy => stop",
                    "T.idle => T.level = 0",
                "T.invariant_line7: T.fill needs T.busy => not stop",
                "0 T.fill 1 T.room > 0 T.level := if stop: 0 else T.level + 1 end, T.mode := if stop: manual else T.mode end",
                "0 T.fill 0 not (T.room > 0) ", "1 T.fill 1  ",
            ],
            Describe(file));
        ModelFormat.Save(scratch.PathOf("n.cif"), file, _ => { });
        Assert.Equal(Describe(file).Order(), Describe(ModelFormat.Load(scratch.PathOf("n.cif"))).Order());
    }

    [Fact]
    public void AReceiverTakesTheValueOfTheSenderThatCanSend()
    {
        ModelFile file = ModelFormat.Load(scratch.Write("m.cif", """
            controllable int c;
            plant A: location x: initial; edge c!1 goto y; location y; end
            plant B: location: initial; edge c!2 when A.y; end
            plant R: disc int[0..2] v; location: initial; edge c? do v := ?; end
            """));
        Assert.Equal(
            ["R.v 0", "0 c 1 not false ", "0 c 0 A.y ", "1 c 1 A.y ", "0 c 0 A.y or A.x ", "0 c 0 A.x R.v := 1",
                "0 c 0 A.y R.v := 2"],
            Describe(file));
    }

    [Fact]
    public void RulesReadBackWithoutTheRequirementsThatTheyFollow()
    {
        static Automaton Counter(string name, string e, string update) =>
            new AutomatonBuilder(name).GuardedTransition("0", e, "on", null, Update.Parse(update)).Build();
        var problem = new Problem
        {
            Plant = [Counter("pump 1", "up", "level := level + 1"), Counter("drain", "down", "level := 0")],
            Requirements = [new AutomatonBuilder("R").Transition("a", "up", "b").Build()],
            RequirementInvariants = [Invariant.Always("low", "level < 3")],
            Variables = [Variable.Range("level", 0, 3)],
        };
        var rules = new Rules
        {
            Guards = [Invariant.Needs("first", "up", "ok and R.a"), Invariant.Needs("never", "down", "false")],
            Definitions = [new("ok", "level < 2 or seen")],
            Automata = [Counter("watcher", "up", "seen := true")],
            Variables = [Variable.Logical("seen")],
            Initial = ["level = 0"],
            Order = ["level", "pump 1"],
        };
        RulesFile.Save(rules, problem, scratch.PathOf("s.cif"));
        static string Text(Rules of) => string.Join("; ", [
            of.FollowsModel, .. of.Guards, .. of.Definitions, .. of.Automata, .. of.Variables.Select(v => v.Name), .. of.Initial,
            .. of.Order]);
        Assert.Equal(Text(rules), Text(RulesFile.Load(scratch.PathOf("s.cif"))));
    }

    private static List<string> Describe(ModelFile file) =>
    [
        .. file.Data.Variables.Select(v => $"{v.Item.Name} {v.Item.Initial ?? "any"}"),
        .. file.Data.Initial.Concat(file.Data.Marked).Select(condition => $"{condition.Item}"),
        .. file.Data.Invariants.Select(invariant => $"{invariant.Item.Name}: {invariant.Item}"),
        .. file.Automata.SelectMany(model => model.Automaton.GuardedTransitions).Select(edge =>
            $"{edge.Source} {edge.Event} {edge.Target} {edge.Guard} "
            + string.Join(", ", edge.Updates.Select(update => $"{update.Variable} := {update.Value}"))),
    ];
}
