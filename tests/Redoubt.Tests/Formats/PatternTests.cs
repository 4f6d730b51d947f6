using Redoubt.Formats;
using Redoubt.Problems;

namespace Redoubt.Tests.Formats;

public sealed class PatternTests : IDisposable
{
    private const string Plant = """
        plant: {initial: 0, transitions: [[0, start1, 1], [1, finish1, 0], [0, start2, 2], [2, finish2, 0], [0, "start*", 0]]}

        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void PatternsExpandInFilesAndFlagsAndAnExactNameWins()
    {
        Problem problem = scratch.Load(
            Plant + "events: {uncontrollable: [finish*]}\nprotection: {costs: {finish2: 5, \"f*\": 2}}",
            new() { Compromised = ["start*,?inish1"] });
        Assert.Equal(["finish1", "finish2"], problem.Uncontrollable.AsEnumerable());
        Assert.Equal(["start*", "finish1"], problem.Attacker.Compromised!.Value.AsEnumerable());
        Assert.Equal((2, 5), (problem.Protection.Costs["finish1"], problem.Protection.Costs["finish2"]));
    }

    [Fact]
    public void APatternPassesOverEventsThatCannotBeInItsList()
    {
        Problem problem = scratch.Load(Plant + "events: {unobservable: [finish2]}\nattacker: {compromised: [fin*]}");
        Assert.Equal(["finish1"], problem.Attacker.Compromised!.Value.AsEnumerable());
    }

    [Fact]
    public void APatternThatMatchesNothingIsAnError() =>
        scratch.AssertRefused("p.yaml", Plant + "attacker: {compromised: [stop*]}", 2, "matches no event");

    [Fact]
    public void TheProblemCanMakeAnEventControllableAgainstItsFile()
    {
        scratch.Write("g.fsm", "1\n0 1 2\na 0 uc uo\nb 0 uc o\n");
        Problem problem = scratch.Load("plant: {file: g.fsm}\nevents: {controllable: [a]}", new() { Observable = ["a"] });
        Assert.Equal(["b"], problem.Uncontrollable.AsEnumerable());
        Assert.Empty(problem.Unobservable);
        scratch.AssertRefused("q.yaml", "plant: {file: g.fsm}\nevents: {controllable: [a], uncontrollable: ['*']}", 2, "both");
    }

    [Fact]
    public void AutomataArePickedByNameOrPattern()
    {
        scratch.Write(
            "all.yaml", "[{name: m1, initial: 0}, {name: m2, initial: 0}, {name: r1, initial: 0}, {name: r2, initial: 0}]");
        Problem problem = scratch.Load("""
            plant: [{file: all.yaml, name: "m*"}]
            requirements: [{file: all.yaml, name: "r?"}]
            damage: [{violates: "*"}]
            """);
        Assert.Equal(["m1", "m2"], problem.Plant.Select(a => a.Name));
        Assert.Equal(["r1", "r2"], problem.Damage.Cast<ViolationDamage>().Select(d => d.Requirement));
        Assert.Throws<InputException>(() => scratch.Load("plant: {file: all.yaml, name: m3}"));
    }
}
