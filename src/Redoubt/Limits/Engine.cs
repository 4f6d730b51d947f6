namespace Redoubt;

/// <summary>How a question is computed. Both engines give the same verdicts.</summary>
public enum Engine
{
    /// <summary>Whichever suits the problem.</summary>
    Automatic,

    /// <summary>Lists states one by one. It handles every attacker, and plants of some millions of states.</summary>
    Explicit,

    /// <summary>Works on sets of states as decision diagrams, so it handles plants far too large to list.</summary>
    Symbolic,
}
