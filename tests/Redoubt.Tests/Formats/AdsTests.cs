using Redoubt.Automata;
using Redoubt.Formats;
using Redoubt.Formats.Models;
using Redoubt.Problems;

namespace Redoubt.Tests.Formats;

public sealed class AdsTests : IDisposable
{
    private const string Head = "G\nState size:\n2\nMarker states:\nVocal states:\nTransitions:\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(
        "# c\n\nG\n\nState size (State set will be (0,1....,size-1)):\n# <-- 9\n3\n\nMarker states:\n0\n2\n\nVocal states:\n\n"
        + "Transitions:\n0  11  1  \n\n# event 11 start\n1 0 2\n")]
    [InlineData("\r\nState size (State set will be (0,1....,size-1))\r\n3\r\n\r\nMarker States:\r\n2 0 \r\nVocal States:\r\n"
        + "Transitions:\r\n0 11 1\r\n1 0 2\r\n\u001A")]
    [InlineData("TRANSITIONS\nSTATE  SIZE: 3\nMARKER STATES: 0 2\nTRANSITIONS:\n0\t011\t1 # start\n1 0 2\n1 0 2")]
    public void DialectsAgree(string text)
    {
        Problem problem = scratch.Load(text, name: "G.ADS");
        Assert.Equal("0; 0*|1|2*; 0|11; 0-11>1|1-0>2", Scratch.Describe(problem.Plant[0]));
        Assert.Equal("0", Assert.Single(problem.Uncontrollable));
        Assert.Contains("Nothing counts as damage", Assert.Single(scratch.Notes), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("", null, "no heading 'State size'")]
    [InlineData("G\nH\nState size\n1", 2, "after the name")]
    [InlineData("State size\n0", 2, "no states")]
    [InlineData("State size\n2000001", 2, "2000000 is the limit")]
    [InlineData("State size\n99999999999", 2, "one number of states")]
    [InlineData("State size\nMarker states:", 2, "number of states is missing")]
    [InlineData("State size\n1\nTransitions:", 3, "out of place")]
    [InlineData("State size\n1\nMarker states:\n0", 4, "ends before")]
    [InlineData("State size\n1\nMarker states:\n1", 4, "no state 1")]
    [InlineData(Head + "0 1 2", 7, "no state 2")]
    [InlineData(Head + "0 1", 7, "three numbers")]
    [InlineData(Head + "0 -1 1", 7, "three numbers")]
    [InlineData(Head + "0 1 0\n0 1 1", 8, "nondeterministic")]
    [InlineData(Head + "Forcible events:\n1", 7, "forcible events are not supported")]
    [InlineData(Head + "# redoubt-event 1 a\n0 3 1", 8, "not in the table")]
    [InlineData(Head + "# redoubt-event 1 a\n# redoubt-event 3 a", 8, "twice")]
    [InlineData(Head + "# redoubt-event 1 a b", 7, "without spaces")]
    [InlineData(Head + "# redoubt-alphabet-state 1\n0 1 1", 7, "no longer")]
    public void MistakesAreRefused(string text, int? line, string message) => scratch.AssertRefused("g.ads", text, line, message);

    [Fact]
    public void AStarMarksAllAndNoMarkerNone()
    {
        ModelFile all =
            ModelFormat.Load(scratch.Write("g.ads", "State size\n2\nMarker states:\n*\nVocal states:\n1 10\nTransitions:"));
        Assert.Equal("0; 0*|1*; ; ", Scratch.Describe(all.Automata[0].Automaton));
        Assert.Contains("vocal states are ignored", Assert.Single(all.Warnings), StringComparison.Ordinal);
        Assert.Equal("0; 0|1; ; ", Scratch.Describe(AutomatonFile.Load(scratch.Write("g.ads", Head))));
    }

    [Fact]
    public void AnEventThatIsAlwaysDisabledStaysWithOrWithoutTheComments()
    {
        Automaton supervisor = new AutomatonBuilder("s").Transition("x", "go on", "y").Initial("y").Events("stop").Build();
        string path = scratch.PathOf("s.ads");
        AutomatonFile.Save(supervisor, path);
        ModelAutomaton back = ModelFormat.Load(path).Automata[0];
        Assert.Equal(("0; 0*|1*; go on|stop; 1-go on>0", AlphabetSource.Declared),
            (Scratch.Describe(back.Automaton), back.Alphabet));

        File.WriteAllLines(path, File.ReadAllLines(path).Where(line => !line.StartsWith('#')));
        back = ModelFormat.Load(path).Automata[0];
        Assert.Equal(("0; 0*|1*|2; 1|3; 1-1>0|2-3>2", AlphabetSource.Unknown), (Scratch.Describe(back.Automaton), back.Alphabet));
    }

    [Fact]
    public void TheFilesOfAProblemAgreeOnNumbersAndNumbersWithTheRightParityStay()
    {
        EventFlags[] events =
            [.. ((string[])["a", "1", "4", "10", "u", "7"]).Select((e, i) => new EventFlags(e, new(i < 3, true), null))];
        string Table(params string[] alphabet)
        {
            Automaton automaton = new AutomatonBuilder("g").States("x").Events(alphabet).Build();
            ModelFormat.Save(scratch.PathOf("g.ads"), [new(automaton, default)], events, _ => { });
            return string.Join('|', File.ReadLines(scratch.PathOf("g.ads"))
                .Select(line => line.Split("# redoubt-event ")).Where(parts => parts.Length == 2).Select(parts => parts[1]));
        }

        Assert.Equal("1 1|2 7|3 4|4 u|5 a|10 10", Table("u", "a", "1", "4", "7", "10"));
        Assert.Equal("4 u|5 a", Table("a", "u"));
    }

    [Fact]
    public void AParityThatWasOnlyAssumedDoesNotContradictThePlant()
    {
        scratch.Write("g.fsm", "1\nx 1 1\na x uc o");
        AutomatonFile.Save(new AutomatonBuilder("r").Transition("x", "a", "x").Build(),
            scratch.PathOf("r.ads"), note: scratch.Notes.Add);
        scratch.AssertNoted("Nothing says whether 'a'");
        Assert.Equal("a", Assert.Single(scratch.Load("plant: {file: g.fsm}\nrequirements: {file: r.ads}").Uncontrollable));
    }
}
