namespace Redoubt.Cli;

/// <summary>The command line is wrong. The message gives the cause and what to do about it.</summary>
internal sealed class UsageException(string message) : Exception(message);
