using Redoubt.Formats;
using Redoubt.Problems;
using Redoubt.Runtime;
using Redoubt.Tests.Certification;
using Redoubt.Tests.Support;

namespace Redoubt.Tests.Runtime;

public sealed class SupervisorRuntimeTests
{
    [Fact]
    public void ItDoesWhatTheSupervisorsAutomataSay()
    {
        int alarms = 0, passes = 0;
        for (int seed = 0; seed < 500; seed++)
        {
            Problem problem = RandomProblems.Supervised(seed) with { Detector = Detector.Supervisor };
            var (runtime, random) = (SupervisorRuntime.Start(problem), new Random(seed));
            int?[] states = [.. problem.Supervisor.Select(automaton => (int?)automaton.Initial)];
            int?[] After(string e) =>
                [.. problem.Supervisor.Zip(states, (a, s) => s is { } state && a.Alphabet.Contains(e) ? a.Next(state, e) : s)];
            for (int step = 0; step < 12; step++)
            {
                Assert.Equal(
                    runtime.Events.Where(e => !problem.Uncontrollable.Contains(e) && !After(e).Contains(null)),
                    runtime.Pattern.ToArray().Select(e => runtime.Events[e]));
                Assert.All(problem.Uncontrollable,
                    e => Assert.Equal(!runtime.Alarm || problem.Alarm == Alarm.Disable, runtime.IsEnabled(runtime.Find(e))));
                string report = random.Pick(runtime.Events);
                states = problem.Unobservable.Contains(report) ? states : After(report);
                Assert.Equal(!states.Contains(null), runtime.Expects(runtime.Find(report)));
                Assert.Equal(!states.Contains(null), runtime.Report(runtime.Find(report)));
                _ = runtime.Alarm ? alarms++ : passes++;
            }
        }
        Assert.True(alarms > 500 && passes > 500);
    }

    [Fact]
    public void ItForcesTripsAndIgnoresAsTheDefinitionsSay()
    {
        List<string> seen = [];
        Sketch.ForEachProblem(600, forcing: true, (problem, random) =>
        {
            var loop = new NaiveLoop(problem);
            // The first is a table, and the second works out its rows as it goes.
            foreach (SupervisorRuntime runtime in new[] { SupervisorRuntime.Start(problem),
                new(new LiveSupervisor(problem, new())) })
            {
                Belief? told = loop.Initial.Told;
                for (int step = 0; step < 6; step++)
                {
                    Assert.Equal(loop.Forces(told), runtime.Forced.ToArray().Select(e => runtime.Events[e]));
                    Assert.Equal(loop.Forces(told), runtime.Events.Where((_, e) => runtime.IsForced(e)));
                    Assert.Equal(loop.Events.Where(e => loop.Allows(told, e)),
                        runtime.Events.Where((_, e) => runtime.IsEnabled(e)));
                    Assert.Equal(loop.Events.Except(problem.Uncontrollable).Where(e => loop.Allows(told, e)),
                        runtime.Pattern.ToArray().Select(e => runtime.Events[e]));
                    string report = random.Pick(runtime.Events);
                    bool ignored = loop.Ignores(told, report);
                    told = loop.Honest(report).Aggregate(told, loop.Hear);
                    Assert.Equal(told is not null && !ignored, runtime.Expects(runtime.Find(report)));
                    Assert.Equal(told is not null, runtime.Report(runtime.Find(report)));
                    Assert.Equal(told is null && problem.Alarm == Alarm.Trip, runtime.Tripped);
                    seen.Add(ignored ? "ignored" : runtime.Tripped ? "tripped" : runtime.Forced.IsEmpty ? "" : "forcing");
                }
            }
        });
        Sketch.AssertOften(seen, 100, ["ignored", "tripped", "forcing"]);
    }

    [Fact]
    public void TheModelDetectorIsPartOfIt()
    {
        Problem tank = ProblemFile.Load(Folders.Example("tank"));
        bool Passes(Detector detector) => SupervisorRuntime.Start(tank with { Detector = detector }) is var runtime
            && runtime.Report(runtime.Find("dose")) && runtime.Report(runtime.Find("dose"));
        Assert.Equal((true, false), (Passes(Detector.Supervisor), Passes(Detector.Model)));
    }

    [Fact]
    public void ItAllocatesNothing()
    {
        var runtime = SupervisorRuntime.Start(ProblemFile.Load(Folders.Example("tank")));
        string[] reports = ["dose", "dose", "dose", "drain", "restart", "unknown"];
        (long Bytes, int Enabled) Round()
        {
            (long before, int enabled) = (GC.GetAllocatedBytesForCurrentThread(), 0);
            runtime.Reset();
            foreach (string report in reports)
                enabled += runtime.Report(runtime.Find(report)) ? runtime.Pattern.Length : 0;
            return (GC.GetAllocatedBytesForCurrentThread() - before, enabled);
        }

        Round();
        Assert.Equal((0, 5), Round());
        Assert.True(runtime.Alarm);
    }
}
