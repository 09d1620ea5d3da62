namespace Radio.Theory;

/// <summary>How the stations and their links are named.</summary>
internal static class Stations
{
    public static ReadOnlySpan<Station> Nodes => [Station.A, Station.B];

    public static Station Peer(this Station node) => node == Station.A ? Station.B : Station.A;

    public static string UplinkName(this Station node) => node == Station.A ? "h1" : "h2";

    public static string DownlinkName(this Station node) => node == Station.A ? "h3" : "h4";

    /// <summary>The direct link that this node hears.</summary>
    public static string DirectLinkName(this Station node) => node == Station.A ? "h5" : "h6";
}
