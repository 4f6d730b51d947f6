namespace Redoubt.Formats.Cif;

/// <summary>The keywords of CIF that bring in time, each with the way out.</summary>
internal static class CifRefusals
{
    /// <summary>Throws if the current token is one of them.</summary>
    public static void Check(CifTokens tokens)
    {
        string? word = tokens.Current.Word;
        string? refusal = word switch
        {
            "cont" => "Continuous variables ('cont') are not supported. Model a timer with events for its start and its timeout.",
            "urgent" or "now" => $"Urgency ('{word}') is not supported, since the model has no time. Remove it.",
            _ => null,
        };
        if (refusal is not null)
            throw tokens.Place.Error(refusal);
    }
}
