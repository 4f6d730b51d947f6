using Redoubt.Problems;
using Redoubt.Synthesis;
using Redoubt.Tests.Oracle;
using Redoubt.Tests.Support;
using static Redoubt.Tests.Synthesis.ForcingSeeds;

namespace Redoubt.Tests.Synthesis;

/// <summary>Forcing on problems with variables, inputs and several starts, judged by the oracle on their unfoldings.</summary>
public sealed class ForcingDataTests
{
    // Each start is a command, and the oracle tries every set of commands.
    private const int MostStarts = 3, MostStates = 25;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AgreesWithTheOracle(bool isAttacked)
    {
        int forcing = 0;
        For(0, isAttacked ? 100 : 200, (problem, random) =>
        {
            if (Unfolded(problem) is not { } plain)
                return;
            var commands = problem.Plant.SelectMany(automaton => automaton.Alphabet).Except(problem.Uncontrollable);
            problem = problem with
            {
                Forcible = random.Some(commands.Except(problem.Unobservable), 0.8),
                Reaction = random.Next(1, 3),
                Alarm = random.Pick([Alarm.Disable, Alarm.Halt, Alarm.None]),
            };
            plain = plain with { Forcible = problem.Forcible, Reaction = problem.Reaction, Alarm = problem.Alarm };
            forcing += Confirmed(plain, Synthesiser.Synthesise(problem, Explicit)).Supervisor is { HasForcing: true } ? 1 : 0;
        }, isAttacked ? RandomModels.Attacked : RandomModels.Next);
        Assert.InRange(forcing, 1, int.MaxValue);
    }

    private static Problem? Unfolded(Problem problem)
    {
        try
        {
            return new Unfolding(problem) is { StartCount: <= MostStarts, Plain: var plain }
                && plain.Plant[0].StateCount <= MostStates ? plain : null;
        }
        catch (TwoResultsException)
        {
            return null;
        }
    }
}
