using Redoubt.Problems;
using Redoubt.Tests.Certification;
using Redoubt.Tests.Oracle;

namespace Redoubt.Tests.Attacks;

/// <summary>
/// The rewrite attacker's game, written out in full: every estimate, every set of actuators, every forged string.
/// </summary>
internal sealed class AttackOracle
{
    private readonly Problem problem;
    private readonly NaiveLoop loop;
    private readonly Dictionary<HashSet<World>, Position> positions = new(HashSet<World>.CreateSetComparer());

    public AttackOracle(Problem problem, int mostPositions = int.MaxValue)
    {
        (this.problem, loop) = (problem, new NaiveLoop(problem));
        Initial = PositionOf([loop.Initial]);
        string[][] subsets = problem.Attacker.Actuators.Aggregate<string, string[][]>(
            [[]], (sets, e) => [.. sets, .. sets.Select(set => (string[])[.. set, e])]);
        Sets.Closure([Initial], position =>
        {
            if (positions.Count > mostPositions)
                throw new OracleTooLargeException();
            position.Plays.AddRange(subsets.Select(on => PlayOf(position, on)));
            return position.Plays.SelectMany(play => play.Answers.Values).SelectMany(answers => answers);
        });
    }

    public Position Initial { get; }

    public AttackGrade Grade => loop.IsDamage(loop.Initial)
        ? AttackGrade.Strong
        : Enum.GetValues<AttackGrade>().Last(grade =>
            grade == AttackGrade.Resilient
            || Hopeful(Keeping(grade)).Any(node => node.World == loop.Initial && Initial.Plays.Contains(node.Play)));

    /// <summary>
    /// The plays after which no alarm need be raised and, for a strong attack, damage stays reachable from everywhere.
    /// </summary>
    public HashSet<Play> Keeping(AttackGrade grade)
    {
        HashSet<Play> kept = [.. positions.Values.SelectMany(position => position.Plays)];
        for (int removed = grade >= AttackGrade.Weak ? 1 : 0; removed > 0;)
        {
            var hopeful = grade == AttackGrade.Strong ? Hopeful(kept) : null;
            removed = kept.RemoveWhere(play =>
                play.Worlds.Any(world => world.Told is null || hopeful?.Contains((play, world)) == false)
                || play.Answers.Values.Any(answers => !answers.Any(answer => answer.Plays.Any(kept.Contains))));
        }
        return kept;
    }

    /// <summary>The position after a real event that does no damage, and its reports.</summary>
    public Position After(Play play, string e, IEnumerable<string> reports) =>
        PositionOf(
            [.. play.Worlds.Select(world => Happen(world, play.On, e, reports)).OfType<World>().Where(
                next => !loop.IsDamage(next))]);

    private Position PositionOf(HashSet<World> worlds) =>
        positions.TryGetValue(worlds, out Position? known) ? known : positions[worlds] = new Position(worlds);

    private World? Happen(World world, string[] on, string e, IEnumerable<string> reports) =>
        loop.Allows(world.Told, e) || on.Contains(e) ? loop.Happen(world, e, reports) : null;

    private IEnumerable<World> Silently(World world, string[] on) =>
        problem.Unobservable.Select(e => Happen(world, on, e, [])).OfType<World>().Where(next => !loop.IsDamage(next));

    private Play PlayOf(Position position, string[] on)
    {
        HashSet<World> worlds = Sets.Closure(position.Worlds, world => Silently(world, on));
        var play = new Play(on, worlds)
        {
            Needed = string.Join(
                ' ', on.Where(e => worlds.Any(w => !loop.Allows(w.Told, e) && loop.Happen(w, e, []) is not null))),
        };
        foreach (string e in loop.Events.Except(problem.Unobservable))
        {
            if (worlds.Any(world => Happen(world, on, e, []) is { } next && !loop.IsDamage(next)))
                play.Answers[e] = [.. loop.Reports(worlds.First(), e).Select(reports => After(play, e, reports))];
        }
        return play;
    }

    private HashSet<(Play Play, World World)> Hopeful(HashSet<Play> kept)
    {
        IEnumerable<(Play, World)> Successors((Play Play, World World) node) =>
            Silently(node.World, node.Play.On).Select(next => (node.Play, next)).Concat(
                from entry in node.Play.Answers
                let next = Happen(node.World, node.Play.On, entry.Key, [])
                where next is not null && !loop.IsDamage(next)
                from answer in entry.Value
                from play in answer.Plays.Where(kept.Contains)
                select (play, next with { Told = answer.Worlds.First().Told }));

        return Sets.Reaching<(Play Play, World World)>(
            [.. kept.SelectMany(play => play.Worlds.Select(world => (play, world)))],
            Successors,
            node => loop.Events.Any(e => Happen(node.World, node.Play.On, e, []) is { } next && loop.IsDamage(next)));
    }

    /// <summary>Where the loop may be right after the attacker's answer. All its worlds have the same supervisor state.</summary>
    internal sealed class Position(HashSet<World> worlds)
    {
        public HashSet<World> Worlds { get; } = worlds;

        public List<Play> Plays { get; } = [];
    }

    /// <summary>A position under one set of actuators, with what can happen unobserved.</summary>
    internal sealed class Play(string[] on, HashSet<World> worlds)
    {
        public string[] On { get; } = on;

        public HashSet<World> Worlds { get; } = worlds;

        /// <summary>Those of the actuators that make a difference.</summary>
        public required string Needed { get; init; }

        /// <summary>For each event that can be observed next, the positions that the attacker can choose from.</summary>
        public Dictionary<string, HashSet<Position>> Answers { get; } = [];
    }
}
