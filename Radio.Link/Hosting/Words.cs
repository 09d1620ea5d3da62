using System.Globalization;
using Radio.Devices;

namespace Radio.Link.Hosting;

/// <summary>Stations, levels and sizes, as people read them.</summary>
internal static class Words
{
    /// <summary>For the start of a line.</summary>
    public static string Name(this Station station) => station == Station.Relay ? "Relay" : $"Node {station}";

    /// <summary>To a tenth of a dB. Adding zero turns a rounded -0 into 0.</summary>
    public static string Level(double db) => (Math.Round(db, 1, MidpointRounding.AwayFromZero) + 0.0).ToString("0.0", CultureInfo.InvariantCulture);

    public static string Bytes(long count) => count switch
    {
        < 1_000 => $"{count} B",
        < 1_000_000 => $"{count / 1e3:0.0} kB",
        < 1_000_000_000 => $"{count / 1e6:0.00} MB",
        _ => $"{count / 1e9:0.00} GB",
    };
}
