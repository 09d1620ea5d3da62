using Radio.Devices.Soapy.Binding;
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

/// <summary>A station's transmit chain or its receive chain. What is null is left as the driver has it.</summary>
internal sealed record ChainProfile
{
    private const double LargestGainDb = 200;

    /// <summary>SoapySDR's device arguments, or null on loopback.</summary>
    public string? Device { get; init; }

    public int Channel { get; init; }

    public string? Antenna { get; init; }

    /// <summary>The overall gain. With neither this nor stages, a receiver is automatic and a transmitter at its lowest.</summary>
    public double? GainDb { get; init; }

    public IReadOnlyList<(string Name, double GainDb)> GainStages { get; init; } = [];

    public bool HasFixedGain => GainDb is not null || GainStages.Count > 0;

    public double? BandwidthHz { get; init; }

    public string? ClockSource { get; init; }

    public string? TimeSource { get; init; }

    /// <summary>SoapySDR's stream arguments, as "key=value,key=value".</summary>
    public string? StreamArguments { get; init; }

    /// <summary>Reads the keys that start with "tx_" or "rx_", and those without a prefix, which serve both chains.</summary>
    public static ChainProfile Read(ProfileTable table, string prefix)
    {
        string Key(string name) => table.Has(name) & !table.Has($"{prefix}_{name}") ? name : $"{prefix}_{name}";

        string gain = $"{prefix}_gain";
        ProfileTable? stages = table.IsTable(gain) ? table.Table(gain) : null;
        bool automatic = prefix == "rx" && table.IsWord(gain, "auto");
        if (prefix == "rx" && !automatic && table.IsText(gain) && !Quantity.TryParse(table.Text(gain)!, Unit.Decibels, out _))
        {
            throw table.Error(gain, "must be \"auto\", a gain in dB, or a table of stages such as { LNA = 24, VGA = 20 }.");
        }

        return new ChainProfile
        {
            Device = ReadDevice(table, Key("device")),
            Channel = (int)(table.Whole(Key("channel"), 0, 63) ?? 0),
            Antenna = table.Text($"{prefix}_antenna"),
            GainDb = stages is not null || automatic ? null : ReadGain(table, gain),
            GainStages = stages is null ? [] : [.. stages.Keys.Select(name => (name, ReadGain(stages, name)!.Value))],
            BandwidthHz = table.Number(Key("bandwidth"), 1e3, 1e9, Unit.Hertz),
            ClockSource = table.Text(Key("clock_source")),
            TimeSource = table.Text(Key("time_source")),
            StreamArguments = table.Text(Key("stream_args")),
        };
    }

    private static double? ReadGain(ProfileTable table, string key) => table.Number(key, -LargestGainDb, LargestGainDb, Unit.Decibels);

    private static string? ReadDevice(ProfileTable table, string key)
    {
        // Without a driver SoapySDR asks every module, some of which search the network, and opens whichever board answers first.
        string? device = table.Text(key);
        return device is null || DeviceArguments.Parse(device).Driver is { Length: > 0 }
            ? device
            : throw table.Error(key, "must name a driver, as in \"driver=uhd,serial=31A4F2B\". 'relaysdr doctor --search' lists the boards.");
    }
}
