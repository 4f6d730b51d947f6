using Redoubt.Advice;
using Redoubt.Automata;
using Redoubt.Cli.Printing;
using Redoubt.Problems;
using Redoubt.Synthesis;

namespace Redoubt.Cli;

/// <summary>
/// Solves a toy problem on another core while the real one is being read. On a small problem most of the time goes to the
/// runtime's loading of code on first use, and this way the solver's and the checker's is loaded by the time it is needed.
/// </summary>
internal static class WarmUp
{
    public static void Start(string[] args)
    {
        if (Environment.ProcessorCount > 1 && args.Length > 1)
            new Thread(Solve) { IsBackground = true }.Start();
    }

    private static void Solve()
    {
        Automaton plant = new AutomatonBuilder("toy").Mark("1").Initial("0").Transition("0", "a", "1")
            .Transition("1", "b", "2").Build();
        var problem = new Problem { Plant = [plant], Damage = [Damage.InStates("toy", "2")] };
        SynthesisResult result = Synthesiser.Synthesise(problem);
        var report = new SynthesisReport(problem, new(), result, Advisor.Explain(result), hardens: false);
        Json.Print(new Session(TextReader.Null, TextWriter.Null, TextWriter.Null), report.WriteJson);
    }
}
