using Radio.Devices.Profiles;
using Radio.Devices.Soapy.Binding;
using Radio.Devices.Text;

namespace Radio.Devices.Soapy;

/// <summary>Holds a profile against what a board says that it can do. Nothing is set.</summary>
internal sealed class ChainLimits(Chain chain)
{
    private DeviceChannel Channel => chain.Channel;

    private ChainProfile Wanted => chain.Wanted;

    /// <summary>
    /// Each with its cure. The sample rate is not among them, since its range may follow the rate that is set.
    /// </summary>
    public IEnumerable<string> Objections()
    {
        int channels = Channel.Device.ChannelCount(Channel.Direction);
        if (channels == 0)
        {
            return [chain.Problem($"cannot {chain.Verb}", $"Name a board that can as {chain.Key("device")}")];
        }

        if (Channel.Index >= channels)
        {
            string cure = $"Set {chain.Key("channel")} to less than {channels}";
            return [chain.Problem($"has no {chain.Verb} channel {Channel.Index}", cure)];
        }

        ValueRange[] filters = Envelope(Channel.BandwidthRanges);
        string?[] objections =
        [
            Outside(chain.TunedHz, Channel.FrequencyRanges, Quantity.Frequency, $"{chain.Verb} on", chain.BandKey),
            Outside(Wanted.BandwidthHz, filters, Quantity.Frequency, "filter to", chain.Key("bandwidth")),
            Unlisted(Wanted.Antenna, Channel.Antennas, "antenna", chain.Key("antenna")),
            Unlisted(chain.ClockSource, Channel.Device.ClockSources, "clock source", "clock_source"),
            Unlisted(Wanted.TimeSource, Channel.Device.TimeSources, "time source", "time_source"),
            .. GainObjections(Wanted.Gain, chain.Key("gain")),
            .. GainObjections(Wanted.Limit, chain.StationKey(ChainProfile.LimitKey)),
        ];
        string[] found = [.. objections.OfType<string>()];
        return found.Length == 0 && AboveLimit() is { } above ? [above] : found;
    }

    /// <summary>Ask once the rate has been set: a B200 lists only what its present master clock allows.</summary>
    public string? RateObjection(double rateHz, string key) =>
        Outside(rateHz, Envelope(Channel.SampleRateRanges), Quantity.Rate, "run at", key);

    /// <summary>
    /// Drivers list a few usual rates and widths and accept those between, so only the extremes bind.
    /// </summary>
    private static ValueRange[] Envelope(ValueRange[] ranges) =>
        ranges.Length == 0
            ? []
            : [new ValueRange(ranges.Min(range => range.Minimum), ranges.Max(range => range.Maximum), 0)];

    private IEnumerable<string?> GainObjections(GainSetting? gain, string key)
    {
        static string Format(double gainDb) => Quantity.Format(gainDb, Unit.Decibels);

        yield return Outside(gain?.OverallDb, [Channel.GainRange], Format, "set its gain to", key);
        foreach ((string stage, double gainDb) in gain?.Stages ?? [])
        {
            yield return Unlisted(stage, Channel.GainStages, "gain stage", $"the stages of {key}")
                ?? Outside(gainDb, [Channel.StageRange(stage)], Format, $"set {stage} to", key);
        }
    }

    /// <summary>A limit that is left in the profile binds a fixed gain too.</summary>
    private string? AboveLimit()
    {
        if (Wanted is not { Gain: { } gain, Limit: { } limit })
        {
            return null;
        }

        double AboveLowestDb(GainSetting setting) =>
            (setting.OverallDb - chain.Gain.Range.Minimum)
            ?? setting.Stages.Sum(stage => stage.GainDb - chain.Gain.Stage(stage.Name).LowestDb);

        string cure = $"Lower {chain.Key("gain")}, or raise the limit";
        return AboveLowestDb(gain) > AboveLowestDb(limit)
            ? chain.Problem($"would send at a gain of {gain}, above its {ChainProfile.LimitKey} of {limit}", cure)
            : null;
    }

    private string? Outside(double? wanted, ValueRange[] ranges, Func<double, string> format, string action, string key)
    {
        if (wanted is not { } value || ranges.Length == 0 || ranges.Any(range => range.Contains(value)))
        {
            return null;
        }

        IEnumerable<string> spans = ranges.Select(range => $"{format(range.Minimum)} to {format(range.Maximum)}");
        return chain.Problem($"cannot {action} {format(value)}", $"Set {key} within {string.Join(" or ", spans)}");
    }

    private string? Unlisted(string? name, string[] listed, string what, string key)
    {
        if (name is null || listed.Contains(name))
        {
            return null;
        }

        string cure = listed.Length == 0 ? $"Remove {key}" : $"Choose {key} from: {string.Join(", ", listed)}";
        return chain.Problem($"has no {what} '{Spelling.Excerpt(name)}'", cure);
    }
}
