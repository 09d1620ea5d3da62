namespace Radio.Theory;

/// <summary>Whether a station listens while it sends.</summary>
internal enum Duplex
{
    Full,

    /// <summary>All share one frequency and take turns.</summary>
    Half,
}

/// <summary>What options, results and figures call each kind of duplex.</summary>
internal static class DuplexNames
{
    public static string Name(this Duplex duplex) => duplex == Duplex.Half ? "half" : "full";
}
