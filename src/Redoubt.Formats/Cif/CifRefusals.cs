namespace Redoubt.Formats.Cif;

/// <summary>The keywords of CIF that bring in more than finite automata, each with the way out.</summary>
internal static class CifRefusals
{
    /// <summary>Throws if the current token is one of them.</summary>
    public static void Check(CifTokens tokens)
    {
        string? word = tokens.Current.Word;
        string? refusal = word switch
        {
            "disc" or "input" => $"Variables ('{word}') are not supported. Model each as an automaton with a location per value.",
            "cont" => "Continuous variables ('cont') are not supported. Model a timer with events for its start and its timeout.",
            "do" =>
                "Updates of variables ('do') are not supported. Model each variable as an automaton with a location per value.",
            "enum" or "type" =>
                $"Data types ('{word}') are not supported. Remove the declaration, and use locations for the values.",
            "func" => "Functions ('func') are not supported. Remove the function, and name predicates with 'alg bool'.",
            "equation" => "Equations ('equation') are not supported. Give the value in the declaration: 'alg bool name = ...;'.",
            "urgent" or "now" => $"Urgency ('{word}') is not supported, since the model has no time. Remove it.",
            "!" or "?" => $"Channels ('{word}') are not supported. Declare an event for each pair of sender and receiver.",
            _ => null,
        };
        if (refusal is not null)
            throw tokens.Place.Error(refusal);
    }

    /// <summary>Throws if a type stands before the names of events.</summary>
    public static void CheckNoChannel(CifTokens tokens)
    {
        if (tokens.Ahead.Word is not ("," or ";") && tokens.Current.Word
                is "void" or "bool" or "int" or "real" or "string" or "list" or "set" or "dict" or "tuple" or "func" or "dist"
            || (tokens.Current.Kind == TokenKind.Name && tokens.Ahead.Kind == TokenKind.Name))
        {
            throw tokens.Place.Error("Channels (events with a type) are not supported. "
                + "Declare a plain event for each value, with commas between the names.");
        }
    }

    /// <summary>Takes the type after <c>alg</c> or <c>const</c>, which must be <c>bool</c>.</summary>
    public static void ExpectBool(CifTokens tokens, string keyword)
    {
        if (!tokens.Take("bool"))
        {
            throw tokens.Place.Error(
                $"Data other than '{keyword} bool' is not supported. Remove it, and use locations for the values.");
        }
    }
}
