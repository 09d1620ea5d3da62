using Radio.Theory;

namespace Radio.Loopback;

/// <summary>The stations as messages name them.</summary>
internal static class StationTitles
{
    public static string Title(this Station station) => station == Station.Relay ? "the relay" : $"node {station}";
}
