using Redoubt.Automata;
using Redoubt.Problems;

namespace Redoubt.Tests.Support;

/// <summary>An attackable problem whose names would break out of HTML, SVG, DOT, C and Structured Text.</summary>
internal static class Hostile
{
    public const string Script = "</script><script>window.hacked=1</script>", Image = "\"><img src=x onerror=window.hacked=1>";
    public const string Code = "*/ *) \\\"??/\n#error é\u0001";

    public static Problem Problem { get; } = new()
    {
        Plant =
        [
            new AutomatonBuilder(Image).Initial(Script).Mark("]]>").Transition(Script, Script, "]]>")
                .Transition("]]>", Script, Image)
                .Transition("]]>", Code, Script).Transition("]]>", "a b", Script).Transition("]]>", "A-B", Script).Build(),
        ],
        Supervisor =
            [new AutomatonBuilder("</style>").Initial("<!--").Transition("<!--", Script, Image)
                .Transition(Image, Code, "<!--").Build()],
        Damage = [Damage.InStates(Image, Image)],
    };
}
