using Radio.Devices.Profiles;
using Radio.Devices.Soapy.Binding;
using Radio.Devices.Text;
using Radio.Theory;

namespace Radio.Devices.Soapy;

/// <summary>A board's channel together with what the profile asks of it.</summary>
internal sealed class Chain(DeviceChannel channel, ChainProfile wanted, AirProfile air, Station station)
{
    /// <summary>The stations' timing loops follow this much, as they do between two cheap crystals.</summary>
    private const double RateTolerance = 100e-6;

    /// <summary>Far less than a crystal's own error, yet it allows for a synthesiser's steps.</summary>
    private const double FrequencyToleranceHz = 1000;

    public DeviceChannel Channel => channel;

    public ChainProfile Wanted => wanted;

    public double FrequencyHz => Transmits ? air.TransmitHz(station) : air.ReceiveHz(station);

    /// <summary>The share by which the rate that the driver reports exceeds the profile's.</summary>
    public double RateError => (channel.SampleRateHz / air.SampleRateHz) - 1;

    private bool Transmits => channel.Direction == Direction.Transmit;

    private string Prefix => Transmits ? "tx" : "rx";

    private string Verb => Transmits ? "transmit" : "receive";

    private string Band => Transmits == (station == Station.Relay) ? "air.downlink" : "air.uplink";

    /// <summary>What the board says that it cannot do, each with its cure. Nothing is set.</summary>
    public IEnumerable<string> Objections()
    {
        int channels = channel.Device.ChannelCount(channel.Direction);
        if (channel.Index >= channels)
        {
            return [channels == 0
                ? Problem($"cannot {Verb}", $"Name a board that can as {Key("device")}")
                : Problem($"has no {Verb} channel {channel.Index}", $"Set {Key("channel")} to less than {channels}")];
        }

        string?[] objections =
        [
            Outside(FrequencyHz, channel.FrequencyRanges, Quantity.Frequency, $"{Verb} on", Band),
            Outside(air.SampleRateHz, Envelope(channel.SampleRateRanges), Quantity.Rate, "run at", "air.sample_rate"),
            wanted.BandwidthHz is { } width ? Outside(width, Envelope(channel.BandwidthRanges), Quantity.Frequency, "filter to", Key("bandwidth")) : null,
            wanted.Antenna is { } antenna ? Unlisted(antenna, channel.Antennas, "antenna", Key("antenna")) : null,
            wanted.ClockSource is { } clock ? Unlisted(clock, channel.Device.ClockSources, "clock source", "clock_source") : null,
            wanted.TimeSource is { } time ? Unlisted(time, channel.Device.TimeSources, "time source", "time_source") : null,
            wanted.GainDb is { } gain ? OutsideGain(gain, channel.GainRange, "its gain") : null,
            .. wanted.GainStages.Select(stage =>
                Unlisted(stage.Name, channel.GainStages, "gain stage", $"the stages of {Key("gain")}")
                ?? OutsideGain(stage.GainDb, channel.StageRange(stage.Name), stage.Name)),
        ];
        return objections.OfType<string>();
    }

    /// <summary>Comes first, because a change of clock may undo the other settings.</summary>
    public void SetClocks()
    {
        if (wanted.ClockSource is { } clock)
        {
            channel.Device.SetClockSource(clock);
        }

        if (wanted.TimeSource is { } time)
        {
            channel.Device.SetTimeSource(time);
        }
    }

    public void SetRate()
    {
        try
        {
            channel.SampleRateHz = air.SampleRateHz;
        }
        catch (RunFailedException refusal)
        {
            throw new BadInputException(
                Problem($"refuses to run at {Quantity.Rate(air.SampleRateHz)} ({Device.LastError()})", "Choose another air.sample_rate"), refusal);
        }
    }

    public void Tune()
    {
        if (wanted.Antenna is { } antenna)
        {
            channel.SetAntenna(antenna);
        }

        if (SoapyLog.ErrorDuring(() => channel.FrequencyHz = FrequencyHz) is { } logged)
        {
            throw channel.Device.Failure($"tune to {Quantity.Frequency(FrequencyHz)}", logged.TrimEnd('.'));
        }

        if (wanted.BandwidthHz is { } width)
        {
            channel.SetBandwidth(width);
        }
    }

    public void VerifyRate()
    {
        double actual = channel.SampleRateHz;
        if (!(Math.Abs(actual - air.SampleRateHz) <= RateTolerance * air.SampleRateHz))
        {
            throw new BadInputException(Problem(
                $"cannot run at {Quantity.Rate(air.SampleRateHz)}: it chose {Quantity.Rate(actual)}",
                "Set air.sample_rate to that, or to another rate that every board can make"));
        }
    }

    public void VerifyFrequency()
    {
        double actual = channel.FrequencyHz;
        if (!(Math.Abs(actual - FrequencyHz) <= FrequencyToleranceHz))
        {
            throw new BadInputException(Problem(
                $"would {Verb} on {Quantity.Frequency(actual)} instead of {Quantity.Frequency(FrequencyHz)}", $"Choose an {Band} that it can tune to"));
        }
    }

    public void SetLowestGain() => channel.GainDb = channel.GainRange.Minimum;

    /// <summary>Sets the profile's gain. An automatic receiver starts in the middle of its range.</summary>
    public void SetGain()
    {
        if (!Transmits)
        {
            channel.TurnOffOwnGainControl();
        }

        if (wanted.GainDb is { } gain)
        {
            channel.GainDb = gain;
        }
        else if (!Transmits && !wanted.HasFixedGain)
        {
            channel.GainDb = Math.Round((channel.GainRange.Minimum + channel.GainRange.Maximum) / 2);
        }

        foreach ((string stage, double gainDb) in wanted.GainStages)
        {
            channel.SetStage(stage, gainDb);
        }
    }

    /// <summary>Drivers list a few usual rates and widths and accept those between, so only the extremes bind.</summary>
    private static ValueRange[] Envelope(ValueRange[] ranges) =>
        ranges.Length == 0 ? [] : [new ValueRange(ranges.Min(range => range.Minimum), ranges.Max(range => range.Maximum), 0)];

    private string? Outside(double value, ValueRange[] ranges, Func<double, string> format, string action, string key) =>
        ranges.Length == 0 || ranges.Any(range => range.Contains(value))
            ? null
            : Problem($"cannot {action} {format(value)}", $"Set {key} within {string.Join(" or ", ranges.Select(range => $"{format(range.Minimum)} to {format(range.Maximum)}"))}");

    private string? OutsideGain(double gainDb, ValueRange range, string what) =>
        Outside(gainDb, [range], value => Quantity.Format(value, Unit.Decibels), $"set {what} to", Key("gain"));

    private string? Unlisted(string name, string[] listed, string what, string key) =>
        listed.Contains(name)
            ? null
            : Problem($"has no {what} '{Spelling.Excerpt(name)}'", listed.Length == 0 ? $"Remove {key}" : $"Choose {key} from: {string.Join(", ", listed)}");

    private string Key(string name) => $"{Profile.KeyOf(station)}.{Prefix}_{name}";

    private string Problem(string cause, string cure) => $"The board '{channel.Device.Name}' {cause}. {cure}.";
}
