using Radio.Theory;

namespace Radio.Devices.Profiles;

/// <summary>What half duplex asks of a profile, as far as that shows before a board is opened.</summary>
internal static class HalfDuplexNeeds
{
    public const string OneFrequency = "Half duplex uses one frequency: make uplink and downlink equal.";

    public const string TimeStamps =
        "Half duplex needs one board with time stamps at each station, because the stations take turns to within a " +
        "symbol, and each must know which samples it received while it sent. Use full duplex on these boards.";

    /// <summary>Null in full duplex, or if there is none.</summary>
    public static string? Objection(Profile profile) =>
        profile.Air.Duplex == Duplex.Full ? null
        : !profile.Air.InBand ? $"the uplink and the downlink differ. {OneFrequency}"
        : Enum.GetValues<Station>().Select(station => Untimed(profile, station)).OfType<string>().FirstOrDefault();

    private static string? Untimed(Profile profile, Station station)
    {
        StationProfile own = profile[station];
        bool twoBoards = own is { Receive.Device: { } receiver, Transmit.Device: { } transmitter }
            ? DeviceArguments.Parse(receiver) != DeviceArguments.Parse(transmitter)
            : profile.Loopback.Bench[station].TwoBoards;
        string table = $"[{(own.UsesBoards ? "" : "loopback.")}{Profile.KeyOf(station)}]";
        return twoBoards ? $"{table} has two boards, which share no time stamps. {TimeStamps}"
            : own is { UsesBoards: true, TimeStamps: false } ? $"{table} has time_stamps = false. {TimeStamps}"
            : null;
    }
}
