using Redoubt.Formats;
using Redoubt.Formats.Conversion;
using Redoubt.Problems;
using Redoubt.Synthesis;
using Redoubt.Tests.Support;

namespace Redoubt.Tests.Formats;

public sealed class SensorTests : IDisposable
{
    private const string Door = """
        events: {uncontrollable: ["?_on", "?_off"]}
        plant:
          - {name: a, initial: shut, marked: [shut], transitions: [[shut, a_off, ajar], [ajar, a_on, shut]]}
          - {name: b, initial: shut, marked: [shut], transitions: [[shut, b_off, ajar], [ajar, b_on, shut]]}
          - {name: drive, initial: closing, transitions: [[closing, open, opening], [opening, close, closing]]}

        """;

    private const string Declared = Door + """
        sensors:
          ZS1: ["a_*"]
          ZS2: {events: [b_off, b_on], cost: 2.5}

        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(Door, "at-most: 1", "a=a_off+a_on b=b_off+b_on")]
    [InlineData(Door, "compromised: [b, open]", "b=b_off+b_on open")]
    [InlineData(Door, "compromised: [sensors], protected: [a_on]", "a=a_off b=b_off+b_on")]
    [InlineData(Door, "at-most: 1, protected: [a]", "b=b_off+b_on")]
    [InlineData(Door, "protected: [sensors]", "open close")]
    [InlineData(Door, "compromised: ['a*']", "a_off a_on")]
    [InlineData(Door, "compromised: ['a*'], at-most: 1", "a=a_off+a_on")]
    [InlineData(Door, "compromised: ['?']", "a=a_off+a_on b=b_off+b_on")]
    [InlineData(Door, "at-most: 0", "")]
    [InlineData(Declared, "at-most: all", "ZS1=a_off+a_on ZS2=b_off+b_on")]
    [InlineData(Declared, "compromised: ['ZS*', close], at-most: 2, protected: [ZS1]", "ZS2=b_off+b_on close")]
    public void EntriesStayDevicesAndSurviveSaving(string text, string attacker, string expected)
    {
        Problem problem = scratch.Load($"{text}attacker: {{{attacker}}}", new());
        Assert.Equal(expected, Entries(problem));
        Problem again = Saved(problem);
        Assert.Equal((expected, problem.Attacker.AtMost), (Entries(again), again.Attacker.AtMost));
        Assert.Equal(problem.Sensors.Select(sensor => (sensor.Name, sensor.Cost)),
            again.Sensors.Select(sensor => (sensor.Name, sensor.Cost)));
    }

    [Fact]
    public void FlagsNameSensors()
    {
        Assert.Equal("a=a_off+a_on", Entries(scratch.Load(Door, new() { Compromised = ["a,b"], Protected = ["b"], AtMost = 1 })));
        Assert.Equal("b=b_off+b_on", Entries(scratch.Load(Door, new() { Unobservable = ["a"], AtMost = 1 })));
        Assert.Equal("ZS2=b_off+b_on",
            Entries(scratch.Load(Declared + "attacker: {compromised: [ZS1, ZS2]}", new() { Unobservable = ["ZS1"] })));
        Assert.Equal(["b_off", "b_on", "open"], EventLists.Resolve(["b,open"], scratch.Load(Door, new()), "--prefer"));
    }

    [Fact]
    public void ProtectionNamesSensors()
    {
        Problem problem = scratch.Load(Declared + "protection: {costs: {ZS1: 7, sensors: 4, open: 2}, impossible: [ZS2]}", new());
        Assert.Equal([7m, 4m], problem.Sensors.Select(sensor => sensor.Cost));
        Assert.Equal(["open"], problem.Protection.Costs.Keys);
        Assert.Equal(["b_off", "b_on"], problem.Protection.Impossible.AsEnumerable());
        Assert.Contains("the sensors ('ZS1', 'ZS2')", string.Join(' ', Losses.OfProblem(problem))
            .Replace(" and ", ", ", StringComparison.Ordinal), StringComparison.Ordinal);
    }

    [Fact]
    public void AProtectedEventOfTheLibraryIsSavedAsSuch() => Assert.Equal("open", Entries(Saved(
        scratch.Load(Door, new()) with { Attacker = new() { Compromised = ["open", "close"], Protected = ["close"] } })));

    [Theory]
    [InlineData("sensors: {S: []}", "has no events")]
    [InlineData("sensors: {S: {cost: 2}}", "has no events")]
    [InlineData("sensors: {S: [a_of]}", "Did you mean 'a_off'?")]
    [InlineData("sensors: {open: [a_on]}", "has the name of an event")]
    [InlineData("sensors: {sensors: [a_on]}", "stands for all sensors")]
    [InlineData("sensors: {S: {events: [a_on], cost: 0}}", "a number above zero")]
    [InlineData("sensors: [a_on]", "a mapping")]
    [InlineData("attacker: {at-most: -1}", "a whole number")]
    [InlineData("attacker: {actuators: [a]}", "is uncontrollable")]
    [InlineData("attacker: {compromised: [open], protected: [close]}", "Keep one")]
    public void MistakesAreRefusedWithTheirLine(string line, string message)
    {
        string error = Assert.Throws<InputException>(() => scratch.Load(Door + line, new())).Message;
        Assert.Contains(message, error, StringComparison.Ordinal);
        Assert.Contains(":6", error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(2, false)]
    public void WithOneOfTwoContactsLyingTheSupervisorWaitsForBoth(int lying, bool passes)
    {
        Problem problem = scratch.Load(Door + """
              - {name: pump, initial: idle, transitions: [[idle, vent, idle]]}
              - {event: [a_off, b_off], needs: drive.opening}
              - {event: [a_on, b_on], needs: drive.closing}
              - {event: close, needs: a.ajar and b.ajar}
            requirements: {name: sealed, event: vent, needs: drive.closing and (a.shut or b.shut)}
            damage: {violates: sealed}
            """, new() { AtMost = lying, Model = AttackerModel.InsertDelete, Protected = ["?_off"] });
        var supervisor = Synthesiser.Synthesise(problem, new() { Engine = Engine.Explicit }).Supervisor!;
        bool Allows(string run) => run.Split(' ')
            .Aggregate((int?)supervisor.Initial, (at, e) => at is null ? null : supervisor.Next(at.Value, e)) is not null;
        Assert.False(Allows("open a_off b_off close a_on vent"));
        Assert.Equal(passes, Allows("open a_off b_off close a_on b_on vent"));
    }

    private static string Entries(Problem problem) => string.Join(' ', new EventTable(problem).Entries
        .Select(entry => entry.Events.SequenceEqual([entry.Name]) ? entry.Name
            : $"{entry.Name}={string.Join('+', entry.Events)}"));

    private static Problem Saved(Problem problem)
    {
        using var folder = new ScratchFolder();
        string path = folder.Write("saved.json", "");
        ProblemFile.Save(problem, path);
        return ProblemFile.Load(path);
    }
}
