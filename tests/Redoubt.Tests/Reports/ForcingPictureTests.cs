using System.Xml.Linq;
using Redoubt.Tests.Cli;
using Redoubt.Tests.Formats;
using Redoubt.Tests.Support;

namespace Redoubt.Tests.Reports;

public sealed class ForcingPictureTests : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly string tank;

    public ForcingPictureTests() => tank = folder.Write("tank.yaml", ForcingFileTests.Tank);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void TheSvgNamesForcingStatesAndTheTrip()
    {
        XElement svg = XElement.Parse(CliRun.Of("draw", tank).Output);
        IEnumerable<string> Groups(string style) => svg.Descendants()
            .Where(element => element.Attribute("class")?.Value.Split(' ').Contains(style) == true)
            .Select(element => element.Value);

        Assert.Equal(["closingclosing[forces]", "TRIPTRIP[forces]"], Groups("forcing"));
        Assert.Equal(["»close", "»close"], Groups("forced"));
        AssertHas(string.Join(' ', Groups("note")), "bold arrows", "Chevron: forcible", "a trip, which forces 'close'");
    }

    [Fact]
    public void BothKindsOfDotShowForcing()
    {
        CliRun.Of("draw", tank, "--out", folder.PathOf("a.dot"));
        CliRun.Of("convert", tank, folder.PathOf("b.dot"));
        Assert.All(["a.dot", "b.dot"], name => AssertHas(
            File.ReadAllText(folder.PathOf(name)), "closing [forces]", "[label=\"»close\", penwidth=3]", "bold arrows"));
    }

    [Theory]
    [InlineData("--preemptible high", "<b>It forces:</b> <code>close</code>", "<th>Forces</th>", "any other trips the plant")]
    [InlineData("--preemptible high --compromised high --bound 2", "For good, the trip forces", "[forces]", "TRIP")]
    [InlineData("--alarm none --compromised high", "any other is ignored", "open → filling", "high → closing")]
    public void TheReportPageShowsThem(string flags, params string[] texts)
    {
        Assert.Equal(1, CliRun.Of(["check", tank, "--report", folder.PathOf("r.html"), .. flags.Split(' ')]).Exit);
        AssertHas(System.Net.WebUtility.HtmlDecode(File.ReadAllText(folder.PathOf("r.html"))), texts);
    }

    [Fact]
    public void TheReplayAndTheAuditSayWhatTheTripDoes()
    {
        // This trip opens the valve, and nothing else leads to damage.
        string[] flags =
            ["--compromised", "open", "--model", "insert-delete", "--trip", "open", "--report", folder.PathOf("r.html")];
        string shut =
            folder.Write("shut.yaml", ForcingFileTests.Tank.Replace("[idle, open", "[done, open", StringComparison.Ordinal)
            .Replace("initial: idle", "initial: idle\n  states: [idle]", StringComparison.Ordinal));
        Assert.Equal(1, CliRun.Of(["check", shut, .. flags]).Exit);
        AssertHas(File.ReadAllText(folder.PathOf("r.html")), "The trip forces <code>open</code>", "<b>The trip forces:</b>");
        Assert.Equal(1, CliRun.Of(["audit", shut, .. flags]).Exit);
        AssertHas(File.ReadAllText(folder.PathOf("r.html")), "The trip forces open.", "This raises the alarm, which forces");
    }

    private static void AssertHas(string whole, params string[] texts) =>
        Assert.All(texts, text => Assert.Contains(text, whole, StringComparison.Ordinal));
}
