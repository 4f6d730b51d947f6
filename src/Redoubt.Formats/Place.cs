namespace Redoubt.Formats;

/// <summary>Where in the input something is said.</summary>
internal readonly record struct Place(string File, int? Line = null)
{
    public InputException Error(string message, Exception? cause = null) => new(File, Line, message, cause);

    public string Note(string message) => $"{this}: {message}";

    public override string ToString() => Line is null ? File : $"{File}:{Line}";
}
