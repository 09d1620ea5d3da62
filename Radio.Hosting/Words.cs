using Radio.Theory;

namespace Radio.Hosting;

/// <summary>Stations and sizes, as people read them.</summary>
internal static class Words
{
    /// <summary>For the start of a line.</summary>
    public static string Name(this Station station) => station == Station.Relay ? "Relay" : $"Node {station}";

    public static string NameInSentence(this Station station) =>
        station == Station.Relay ? "the relay" : $"node {station}";

    public static string Bytes(long count) => count switch
    {
        < 1_000 => $"{count} B",
        < 1_000_000 => $"{count / 1e3:0.0} kB",
        < 1_000_000_000 => $"{count / 1e6:0.00} MB",
        _ => $"{count / 1e9:0.00} GB",
    };
}
