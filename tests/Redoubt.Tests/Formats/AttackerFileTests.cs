using System.Text.Json;
using NJsonSchema;
using Redoubt.Automata;
using Redoubt.Formats;
using Redoubt.Tests.Support;

namespace Redoubt.Tests.Formats;

public sealed class AttackerFileTests : IDisposable
{
    private static readonly string[] Names =
    [
        "0", "01", "a", "no", "null", "", " ", "a, b", "x: y", "[", "#", "\"\\", "\n\t", "é😀", "\u2028", "*a", "<<",
        "transitions", "moves", "insertions", new('k', 1100),
    ];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("a.json")]
    [InlineData("a.yaml")]
    public async Task WhateverIsWrittenMeansTheSameReadBack(string file)
    {
        JsonSchema schema = await JsonSchema.FromFileAsync(Path.Combine(Folders.Root, "schema", "attacker.schema.json"));
        for (int seed = 0; seed < 300; seed++)
        {
            Transducer attacker = Draw(new Random(seed));
            AttackerFile.Save(attacker, scratch.PathOf(file));
            Assert.Equal(Describe(attacker), Describe(AttackerFile.Load(scratch.PathOf(file))));
            if (file == "a.json" && seed < 50)
                Assert.Empty(schema.Validate(await File.ReadAllTextAsync(scratch.PathOf(file))));
        }
        Assert.NotEmpty(schema.Validate("""{"initial": "0", "moves": [["0", "a", "b", "0"]]}"""));
    }

    [Theory]
    [InlineData("initial: 0\nmovs: []", 2, "Did you mean 'moves'?")]
    [InlineData("moves: []", 1, "no initial state")]
    [InlineData("initial: []", 1, "no initial state")]
    [InlineData("version: 2\ninitial: 0", 1, "version 1 only")]
    [InlineData("initial: idel\nmoves: [[idle, a, [], idle]]", 1, "Did you mean 'idle'?")]
    [InlineData("initial: idle\nactuators:\n  idel: [a]", 3, "Did you mean 'idle'?")]
    [InlineData("initial: 0\nactuators:\n  0: [dd]", 3, "Unknown event 'dd'")]
    [InlineData("initial: 0\nmoves:\n  - [0, a, [], 0]\n  - [0, b, [aa], 0]", 4, "Did you mean 'a'?")]
    [InlineData("initial: 0\nmoves:\n  - [0, v, [], 0]", 3, "unobservable")]
    [InlineData("initial: 0\nmoves:\n  - [0, a, b, 0]", 3, "[source, event, [reports], target]")]
    [InlineData("initial: 0\nmoves:\n  - [0, a, [b]]", 3, "[source, event, [reports], target]")]
    [InlineData("initial: 0\nmoves:\n  - [0, a, [b], 0, 0]", 3, "[source, event, [reports], target]")]
    [InlineData("initial: 0\nmoves:\n  - [0, a, [[b]], 0]", 3, "[source, event, [reports], target]")]
    [InlineData("initial: 0\nmoves: [0, a, [b], 0]", 2, "[source, event, [reports], target]")]
    [InlineData("initial: 0\nmoves: {a: b}", 2, "[source, event, [reports], target]")]
    [InlineData("initial: 0\ninsertions:\n  - [0, a, [b], 0]", 3, "[source, [reports], target]")]
    [InlineData("initial: 0\ntransitions: []", null, "This is an automaton")]
    public void AMistakeIsNamedWithItsLine(string text, int? line, string message)
    {
        string path = scratch.Write("a.yaml", text);
        var error = Assert.Throws<InputException>(() => AttackerFile.Load(path, KnownCases.Load("paper/example-2")));
        Assert.Contains(message, error.Message);
        Assert.Equal(line, error.Line);
    }

    [Fact]
    public void AFailedSaveLeavesTheOldFile()
    {
        string path = scratch.Write("a.json", "old");
        Assert.Throws<InputException>(() => AttackerFile.Save(new TransducerBuilder("a").Initial("\ud800").Build(), path));
        Assert.Equal("old", File.ReadAllText(path));
    }

    private static Transducer Draw(Random random)
    {
        string[] states = [.. random.Some(Names, 0.15), random.Pick(Names)];
        var builder = new TransducerBuilder(random.Pick(Names));
        foreach (string state in random.Some(states, 0.3).Append(states[0]))
            builder.Initial(state);
        foreach (string state in random.Some(states, 0.5))
            builder.Actuators(state, random.Some(Names, 0.08));
        for (int moves = random.Next(6); moves > 0; moves--)
        {
            string? answered = random.Chance(0.2) ? null : random.Pick(Names);
            builder.Move(random.Pick(states), answered, random.Some(Names, 0.07), random.Pick(states));
        }
        return builder.Build();
    }

    // Independent of how states are numbered. The answers to one event keep their order, since the first is the default.
    private static string Describe(Transducer t) => JsonSerializer.Serialize(new
    {
        t.Name,
        Initial = t.InitialStates.Select(t.StateName),
        States = Enumerable.Range(0, t.StateCount).OrderBy(t.StateName, StringComparer.Ordinal).Select(state => new
        {
            Name = t.StateName(state),
            Actuators = t.Actuators(state),
            Moves = t.MovesFrom(state).ToArray().OrderBy(move => move.Event is null)
                .Select(move => new { move.Event, move.Reported, Target = t.StateName(move.Target) }),
        }),
    });
}
