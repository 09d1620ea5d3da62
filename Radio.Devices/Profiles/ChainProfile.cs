using Radio.Devices.Text;

namespace Radio.Devices.Profiles;

/// <summary>A station's transmit chain or its receive chain. What is null is left as the driver has it.</summary>
internal sealed record ChainProfile
{
    public const string LimitKey = "max_tx_gain";

    /// <summary>SoapySDR's device arguments, or null on loopback.</summary>
    public string? Device { get; init; }

    public int Channel { get; init; }

    public string? Antenna { get; init; }

    /// <summary>
    /// The fixed gain. Without one a receiver is automatic, and a transmitter automatic or at its lowest.
    /// </summary>
    public GainSetting? Gain { get; init; }

    /// <summary>The profile says "auto" in so many words.</summary>
    public bool SaysAuto { get; init; }

    /// <summary>The gain that a transmitter never passes.</summary>
    public GainSetting? Limit { get; init; }

    public double? GainDb => Gain?.OverallDb;

    public bool HasFixedGain => Gain is not null;

    public double? BandwidthHz { get; init; }

    public string? ClockSource { get; init; }

    public string? TimeSource { get; init; }

    /// <summary>SoapySDR's stream arguments, as "key=value,key=value".</summary>
    public string? StreamArguments { get; init; }

    /// <summary>
    /// Reads the keys that start with "tx_" or "rx_", and those without a prefix, which serve both chains.
    /// </summary>
    public static ChainProfile Read(ProfileTable table, string prefix)
    {
        string Key(string name) => table.Has(name) & !table.Has($"{prefix}_{name}") ? name : $"{prefix}_{name}";

        string gain = $"{prefix}_gain";
        bool automatic = table.IsWord(gain, "auto");
        if (!automatic && table.IsText(gain) && !Quantity.TryParse(table.Text(gain)!, Unit.Decibels, out _))
        {
            throw table.Error(
                gain, "must be \"auto\", a gain in dB, or a table of stages such as { VGA = 20, AMP = 0 }.");
        }

        return new ChainProfile
        {
            Device = ReadDevice(table, Key("device")),
            Channel = (int)(table.Whole(Key("channel"), 0, 63) ?? 0),
            Antenna = table.Text($"{prefix}_antenna"),
            Gain = automatic ? null : GainSetting.Read(table, gain),
            SaysAuto = automatic,
            Limit = prefix == "tx" ? GainSetting.Read(table, LimitKey) : null,
            BandwidthHz = table.Number(Key("bandwidth"), 1e3, 1e9, Unit.Hertz),
            ClockSource = table.Text(Key("clock_source")),
            TimeSource = table.Text(Key("time_source")),
            StreamArguments = table.Text(Key("stream_args")),
        };
    }

    /// <summary>For a transmitter, once it is clear that no key is misspelt.</summary>
    public void CheckLimit(ProfileTable table)
    {
        if (SaysAuto && Limit is null)
        {
            const string Cure = "Set it to the highest gain that your attenuators and your licence allow.";
            throw table.Error("tx_gain", $"is \"auto\", which needs {LimitKey}. {Cure}");
        }
    }

    private static string? ReadDevice(ProfileTable table, string key)
    {
        // Without a driver SoapySDR asks every module, some of which search the network, and opens the first to answer.
        const string Cure = "'relaysdr doctor --search' lists the boards.";
        string? device = table.Text(key);
        return device is null || DeviceArguments.Parse(device).Driver is { Length: > 0 }
            ? device
            : throw table.Error(key, $"must name a driver, as in \"driver=uhd,serial=31A4F2B\". {Cure}");
    }
}
