namespace Redoubt.Cli;

/// <summary>How a command ends. Scripts rely on these numbers.</summary>
internal enum ExitCode
{
    /// <summary>Resilient, found, done.</summary>
    Yes = 0,

    /// <summary>Attackable, or none exists.</summary>
    No = 1,

    BadInput = 2,

    /// <summary>A limit was reached.</summary>
    Unknown = 3,

    InternalError = 4,
}
