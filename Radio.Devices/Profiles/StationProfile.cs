using Radio.Devices.Text;

namespace Radio.Devices.Profiles;

/// <summary>A profile's [a], [b] or [relay] table.</summary>
internal sealed record StationProfile(ChainProfile Transmit, ChainProfile Receive)
{
    public const double DefaultTxLevelDbfs = -15;

    /// <summary>The rms level at the transmit converter when the station sends at full power.</summary>
    public double TxLevelDbfs { get; init; } = DefaultTxLevelDbfs;

    /// <summary>How far ahead of the air the station writes, or null to choose from the boards' buffers.</summary>
    public double? LeadMs { get; init; }

    /// <summary>Whether to use a board's time stamps where it has them.</summary>
    public bool TimeStamps { get; init; } = true;

    public bool UsesBoards => Transmit.Device is not null || Receive.Device is not null;

    public static StationProfile Read(ProfileTable table) => new(ChainProfile.Read(table, "tx"), ChainProfile.Read(table, "rx"))
    {
        TxLevelDbfs = table.Number("tx_level", -60, -6, Unit.Decibels) ?? DefaultTxLevelDbfs,
        LeadMs = table.Number("lead_ms", 1, 2000, Unit.Milliseconds),
        TimeStamps = table.Flag("time_stamps") ?? true,
    };
}
