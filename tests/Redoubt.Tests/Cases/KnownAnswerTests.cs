using Redoubt.Certification;
using Redoubt.Synthesis;
using Redoubt.Tests.Cli;
using Redoubt.Tests.Support;

namespace Redoubt.Tests.Cases;

public class KnownAnswerTests
{
    [Theory]
    [MemberData(nameof(KnownCases.Named), "synth", MemberType = typeof(KnownCases))]
    public void SynthAnswersANamedCase(string name, string answer) => AssertSynth(KnownCases.File(name), answer);

    [Theory]
    [MemberData(nameof(KnownCases.Named), "check", MemberType = typeof(KnownCases))]
    public void CheckAnswersANamedCase(string name, string answer) => AssertAnswer(answer, "check", KnownCases.File(name));

    [SharedTheory]
    [MemberData(nameof(KnownCases.Desops), "synth", MemberType = typeof(KnownCases))]
    public void SynthAnswersAModelOfDesops(string name, string answer) =>
        AssertSynth(Path.Combine(Folders.Shared, "cases", name + ".json"), answer);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void SynthAnswersTheRandomCases(bool any)
    {
        var cases = KnownCases.Random("synth").ToList();
        Assert.NotEmpty(cases);
        Assert.All(cases, c =>
            Assert.Equal(
                c.Answer, $"{Synthesiser.Synthesise(c.Problem, new SynthesisOptions { Any = any }).Verdict}", ignoreCase: true));
    }

    [Fact]
    public void CheckAnswersTheRandomCases()
    {
        var cases = KnownCases.Random("check").ToList();
        Assert.NotEmpty(cases);
        Assert.All(cases, c => Assert.Equal(c.Answer, $"{Checker.Check(c.Problem).Verdict}", ignoreCase: true));
    }

    private static void AssertSynth(string file, string answer)
    {
        AssertAnswer(answer, "synth", file);
        AssertAnswer(answer, "synth", file, "--any");
    }

    private static void AssertAnswer(string answer, params string[] args)
    {
        var run = CliRun.Of([.. args, "--json"]);
        Assert.True(run.Exit == (answer is "found" or "resilient" ? 0 : 1), $"Exit {run.Exit}: {run.Error}{run.Output}");
        Assert.Equal(answer, run["verdict"]);
    }
}
