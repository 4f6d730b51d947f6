using System.Collections.Immutable;
using Redoubt.Automata;

namespace Redoubt.Problems;

/// <summary>
/// A problem's events, numbered in the order of the plant's and then the requirements' alphabets and the inputs, with their flags.
/// Making one validates everything that the problem says about events.
/// </summary>
internal sealed class EventTable
{
    private readonly NameTable table = new();

    public EventTable(Problem problem)
    {
        foreach (Automaton automaton in problem.Plant.Concat(problem.Requirements))
        {
            foreach (string name in automaton.Alphabet)
                table.Number(name);
        }
        int firstInput = table.Names.Count;
        foreach (string name in problem.Variables.SelectMany(variable => variable.Events))
        {
            if (table.Number(name) < firstInput)
                throw new ProblemException($"Event '{name}' belongs to an input variable, so no automaton can have it. Read the variable in a guard.");
        }
        Names = [.. table.Names];
        Controllable = Array.ConvertAll(Flags(problem.Uncontrollable, "uncontrollable"), listed => !listed);
        Controllable.AsSpan(firstInput).Clear();
        Observable = Array.ConvertAll(Flags(problem.Unobservable, "unobservable"), listed => !listed);
        Compromised = problem.Attacker.Compromised is { } compromised ? Flags(compromised, "compromised") : [.. Observable];
        Actuator = Flags(problem.Attacker.Actuators, "actuators");
        Rewrites = new int[Count][][];
        for (int e = 0; e < Count; e++)
        {
            if (Compromised[e] && !Observable[e])
            {
                throw new ProblemException(
                    $"Event '{Names[e]}' is compromised but unobservable, so it has no report to change. Take it out of one of the two lists.");
            }

            if (Actuator[e] && !Controllable[e])
            {
                throw new ProblemException(
                    $"Actuator '{Names[e]}' is uncontrollable, so it is never switched off. Take it out of one of the two lists.");
            }
        }
        foreach (Rewrite rewrite in problem.Attacker.Rewrites)
        {
            int e = Forgeable(rewrite.Event);
            Rewrites[e] = [.. Rewrites[e] ?? [], .. rewrite.Reports.Select(reports => reports.Select(Forgeable).ToArray())];
        }
    }

    public int Count => Names.Length;

    public ImmutableArray<string> Names { get; }

    public bool[] Controllable { get; }

    public bool[] Observable { get; }

    public bool[] Compromised { get; }

    public bool[] Actuator { get; }

    /// <summary>For each event, the strings listed as its rewrites; null where the bound governs it.</summary>
    public int[][]?[] Rewrites { get; }

    /// <summary>Whether the attacker can do anything at all.</summary>
    public bool HasAttacker => Compromised.AsSpan().Contains(true) || Actuator.AsSpan().Contains(true);

    /// <summary>The number of an event, or -1.</summary>
    public int Find(ReadOnlySpan<char> name) => table.Find(name);

    /// <summary>The number of an event that the user named in <paramref name="place"/>.</summary>
    public int Require(string name, string place) =>
        Find(name) is >= 0 and int number
            ? number
            : throw new ProblemException($"Unknown event '{name}' in {place}. {Spelling.Suggest(name, Names)}");

    /// <summary>For each index into an automaton's alphabet, the number of that event.</summary>
    public int[] Numbers(Automaton automaton)
    {
        string place = $"automaton '{automaton.Name}'";
        return Array.ConvertAll([.. automaton.Alphabet], name => Require(name, place));
    }

    private bool[] Flags(ImmutableArray<string> names, string list)
    {
        bool[] flags = new bool[Count];
        foreach (string name in names)
            flags[Require(name, $"'{list}'")] = true;
        return flags;
    }

    private int Forgeable(string name)
    {
        int e = Require(name, "'rewrites'");
        return Compromised[e]
            ? e
            : throw new ProblemException(
                $"'rewrites' uses event '{name}', which is not compromised. Add it to 'compromised', or drop that rewrite.");
    }
}
