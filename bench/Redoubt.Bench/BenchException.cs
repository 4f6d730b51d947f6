namespace Redoubt.Bench;

/// <summary>A request that cannot be met, worded for the user.</summary>
internal sealed class BenchException(string message) : Exception(message);
