using System.Text;
using Redoubt.Formats;
using Redoubt.Problems;

namespace Redoubt.Tests.Formats;

public sealed class ProblemFileTests : IDisposable
{
    private const string Plant =
        "plant:\n  - {name: press, initial: idle, transitions: [[idle, start, busy], [busy, finish, idle]]}\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("atacker: {}", 3, "Did you mean 'attacker'?")]
    [InlineData("attacker:\n  compromised:\n    - finsh", 5, "Did you mean 'finish'?")]
    [InlineData("attacker:\n  compromised:\nalarm: halt", 4, "Found nothing as 'compromised'")]
    [InlineData("attacker: {model: rewrit}", 3, "Did you mean 'rewrite'?")]
    [InlineData("attacker: {bound: -1}", 3, "whole number")]
    [InlineData("attacker: {compromised: [], protected: []}", 3, "Keep one")]
    [InlineData("attacker: {compromised: [start], rewrites: {start: [[finish]]}}", 3, "'finish', which is not compromised")]
    [InlineData("attacker: {rewrites: {start: [finish]}}", 3, "list of lists")]
    [InlineData("attacker: {model: insert-delete, rewrites: {start: []}}", 3, "rewrite attacker only")]
    [InlineData("events: {unobservable: [start]}\nattacker: {compromised: [start]}", 4, "no report to change")]
    [InlineData("events: {uncontrollable: [start]}\nattacker: {actuators: [start]}", 4, "never switched off")]
    [InlineData("damage:\n  - states: {pres: [busy]}", 4, "Did you mean 'press'?")]
    [InlineData("damage:\n  - states: {press: [bussy]}", 4, "Did you mean 'busy'?")]
    [InlineData("damage:\n  - states: {}", 4, "names no automaton")]
    [InlineData("damage:\n  - violates: press", 4, "Unknown requirement")]
    [InlineData("damage:\n  - {violates: r, states: {}}", 4, "exactly one")]
    [InlineData("alarm: halt\nalarm: halt", 4, "first on line 3")]
    [InlineData("novelty: 1\nversion: 2", 4, "version 1 only")]
    [InlineData("protection: {costs: {start: 0}}", 3, "above zero")]
    [InlineData("supervisor: {file: gone.fsm}", 3, "There is no file")]
    [InlineData("supervisor:\n  initial: 0\n  transitions:\n    - [0, strat, 0]", 6, "Did you mean 'start'?")]
    [InlineData("  - {name: press, initial: 0}", 3, "Two automata")]
    [InlineData("  - {initial: of, transitions: [[off, a, on]]}", 3, "Did you mean 'off'?")]
    [InlineData("  - {initial: off, marked: [onn], transitions: [[off, a, on]]}", 3, "Did you mean 'on'?")]
    [InlineData("  - initial: 0\n    transitions:\n      - [0, a, 1]\n      - [0, a, 2]", 6, "nondeterministic")]
    [InlineData("  - initial: 0\n    transitions:\n      - [0, a, 1]\n      - [0, b]", 6, "three names")]
    [InlineData("  - {initial: 0, transitions: [[0, a, 1,1]]}", 3, "three names")]
    [InlineData("alarm: &a [*a]", 3, "no finished anchor")]
    [InlineData("alarm: !halt", 3, "as a tag")]
    [InlineData("---\nalarm: halt", 4, "second YAML document")]
    [InlineData("attacker:\n\tbound: 1", 4, "not valid YAML")]
    [InlineData("alarm: a: b", 3, "not valid YAML")]
    public void ErrorsNameTheLineAndTheCause(string tail, int line, string message) =>
        scratch.AssertRefused("p.yaml", Plant + tail, line, message);

    [Theory]
    [InlineData("", null, "empty")]
    [InlineData("{\n\"plant\": [\n{\"initial\": 0 \"name\": 1}]}", 3, "not valid JSON")]
    [InlineData("{\"plant\": {\"initial\": 0},\r\n\r\n\"alarm\": \"halts\"}", 3, "Did you mean 'halt'?")]
    [InlineData("{\"plant\": [],\n\"plant\": []}", 2, "given twice")]
    [InlineData("{\"plant\": {\"initial\": \"\\ud800\"}}", 1, "half a character")]
    [InlineData("{\"plant\": {\"initial\": null}}", 1, "Found nothing")]
    public void JsonErrorsDoToo(string text, int? line, string message) => scratch.AssertRefused("p.json", text, line, message);

    [Theory]
    [InlineData(
        "p.yaml", "{initial: 0, transitions: [[0, on, 01], [01, no, 1.0], [1.0, null, ~]]}", "0; 0*|01*|1.0*|~*; no|null|on")]
    [InlineData("p.JSON", "{\"initial\": 0, \"transitions\": [[\"0\", true, 1.0], [1.0, 7, 1e3]]}", "0; 0*|1.0*|1e3*; 7|true")]
    public void NamesStayAsTyped(string name, string text, string expected) =>
        Assert.StartsWith(expected, Scratch.Describe(scratch.Load(text, name: name).Plant[0]), StringComparison.Ordinal);

    [Fact]
    public void KeywordsCanBeNames()
    {
        Problem problem = scratch.Load("""
            plant: {name: transitions, initial: 0, transitions: [[0, transitions, 1]]}
            damage: [{states: {transitions: [1]}}]
            attacker: {rewrites: {transitions: [[]]}}
            """);
        Assert.Equal("1", Assert.IsType<StateDamage>(problem.Damage[0]).Conditions[0].States[0]);
        Assert.Empty(Assert.Single(problem.Attacker.Rewrites[0].Reports));
    }

    [Fact]
    public void AliasesAreExpanded()
    {
        Problem problem = scratch.Load("""
            plant:
              - initial: &s 0
                transitions: &t [[*s, a, 1]]
              - {initial: *s, transitions: *t}
            """);
        Assert.All(problem.Plant, automaton => Assert.Equal("0; 0*|1*; a; 0-a>1", Scratch.Describe(automaton)));
    }

    [Fact]
    public void NestingAndAliasesAreLimited()
    {
        scratch.AssertRefused("p.json", new string('[', 100_000), 1, "nested");
        scratch.AssertRefused("p.yaml", string.Concat(Enumerable.Repeat("- ", 10_000)), 1, "nested");
        var levels = Enumerable.Range(1, 25).Select(i => $"&a{i} [*a{i - 1}, *a{i - 1}]");
        scratch.AssertRefused("p.yaml", $"[&a0 x, {string.Join(", ", levels)}]", 1, "expand to too much");
    }

    [Theory]
    [InlineData(65001, true)]
    [InlineData(1200, true)]
    [InlineData(1200, false)]
    [InlineData(1201, true)]
    [InlineData(12000, true)]
    [InlineData(1252, false)]
    public void EncodingsAgree(int codePage, bool mark)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        foreach (var (name, text) in new[] { ("a.yaml", "name: a\r\ninitial: é€\r\n"), ("a.json", "{\"initial\": \"é€\"}"),
            ("a.fsm", "1\r\ré€\t1\t0") })
        {
            File.WriteAllBytes(scratch.PathOf(name), [.. mark ? encoding.GetPreamble() : [], .. encoding.GetBytes(text)]);
            Assert.Equal("é€", ProblemFile.Load(scratch.PathOf(name), scratch.Notes.Add).Plant[0].StateName(0));
        }
        Assert.Equal(codePage == 1252
            ? 3
            : 0, scratch.Notes.Count(note => note.Contains("Windows-1252", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("", "Nothing counts as damage")]
    [InlineData("requirements: {initial: 0, transitions: [[0, reset, 0]]}", "'reset', which the plant does not")]
    [InlineData("supervisor: {initial: 0, transitions: [[0, start, 0]]}", "never mentions 'finish'")]
    [InlineData("damage: [{language: {initial: 0, alphabet: []}}]", "from the start")]
    [InlineData("attacker: {bound: 1, rewrites: {start: [[start, start]]}}", "holds as listed")]
    public void DoubtfulInputGetsANote(string tail, string note)
    {
        scratch.Load(Plant + tail);
        scratch.AssertNoted(note);
    }

    [Fact]
    public void DeliberateInputGetsNone()
    {
        Problem problem = scratch.Load(Plant + """
            damage: [deviation]
            supervisor: {initial: 0, alphabet: [start]}
            attacker: {protected: [finish], rewrites: {start: [[start, start]]}}
            """);
        Assert.Empty(scratch.Notes);
        Assert.Equal<string>(["start"], problem.Attacker.Compromised!.Value.AsEnumerable());
        Assert.Equal("start", Assert.Single(problem.Supervisor[0].Alphabet));
    }
}
