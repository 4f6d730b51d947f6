using Redoubt.Automata;
using Redoubt.Certification;
using Redoubt.Problems;
using Redoubt.Synthesis;

namespace Redoubt.Tests;

public sealed class ReadmeTests
{
    [Fact]
    public void TheLibrarySampleRuns()
    {
        Automaton tank = new AutomatonBuilder("tank").Initial("empty").Mark("full")
            .Transition("empty", "dose", "filling").Transition("filling", "level", "full").Transition("full", "dose", "overflow")
            .Build();
        var problem = new Problem { Plant = [tank], Uncontrollable = ["level"], Damage = [Damage.InStates("tank", "overflow")] };

        SynthesisResult result = Synthesiser.Synthesise(problem with { Attacker = new() { Compromised = ["level"] } });
        CheckResult check = Checker.Check(problem with { Supervisor = [result.Supervisor!] });

        Assert.Equal(SynthesisVerdict.Found, result.Verdict);
        Assert.Equal(CheckVerdict.Attackable, check.Verdict);
    }
}
