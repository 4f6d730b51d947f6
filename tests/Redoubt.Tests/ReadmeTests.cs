using System.Text.RegularExpressions;
using Redoubt.Tests.Cli;
using Redoubt.Tests.Support;

namespace Redoubt.Tests;

/// <summary>The README's C# is built and run against the package, by .ci/packages.</summary>
public sealed partial class ReadmeTests
{
    [Fact]
    public void ThePictureIsWhatRouteDraws()
    {
        using var folder = new ScratchFolder();
        CliRun.Of("route", Folders.Example("paper-map"), "--from", "0", "--to", "8",
            "--trap", "9", "--out", folder.PathOf("attack.svg"));
        Assert.Equal(File.ReadAllText(Path.Combine(Folders.Root, "docs", "attack.svg")),
            File.ReadAllText(folder.PathOf("attack.svg")));
    }

    [Fact]
    public void LinksInTheManualLeadSomewhere() =>
        Assert.All(Directory.GetFiles(Path.Combine(Folders.Root, "docs"), "*.md").Append(Path.Combine(Folders.Root, "README.md")),
            page =>
            Assert.All(Link().Matches(File.ReadAllText(page)), link =>
                Assert.True(Path.Exists(Path.Combine(Path.GetDirectoryName(page)!, link.Groups[1].Value)), link.Value)));

    [GeneratedRegex(@"\]\((?!https?:)([^)#]+)")]
    private static partial Regex Link();
}
