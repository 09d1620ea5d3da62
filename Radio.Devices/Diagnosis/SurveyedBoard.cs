using Radio.Devices.Profiles;
using Radio.Devices.Soapy;
using Radio.Devices.Soapy.Binding;
using Radio.Devices.Soapy.Gains;

namespace Radio.Devices.Diagnosis;

/// <summary>
/// What a found board can do, as it says when it is opened. Its transmitter is only asked, never set.
/// </summary>
/// <param name="Found">The board.</param>
/// <param name="TransmitHz">Where it can send; null if it has no transmitter.</param>
/// <param name="ReceiveHz">Where it can receive; null if it has no receiver.</param>
internal sealed record SurveyedBoard(FoundBoard Found, ValueRange[]? TransmitHz, ValueRange[]? ReceiveHz)
{
    /// <summary>Best first. A USRP N210 divides 100 MHz, so it cannot make 8 MS/s but can make 10.</summary>
    public static readonly int[] UsualOversampling = [4, 5];

    public bool FullDuplex { get; private init; }

    /// <summary>A limit that is enough for the lab guide's cables, with any switched amplifier off.</summary>
    public GainSetting? GainLimit { get; private init; }

    /// <summary>Those of <see cref="UsualOversampling"/> at which it can run the default sample rate.</summary>
    public IReadOnlyList<int> Oversampling { get; private init; } = [];

    public static SurveyedBoard Open(FoundBoard found)
    {
        using Device board = BoardOpener.Open(found.Arguments);
        DeviceChannel? ChannelOf(Direction direction) =>
            board.ChannelCount(direction) > 0 ? new(board, direction, 0) : null;

        DeviceChannel? transmit = ChannelOf(Direction.Transmit);
        DeviceChannel? receive = ChannelOf(Direction.Receive);
        return new SurveyedBoard(found, transmit?.FrequencyRanges, receive?.FrequencyRanges)
        {
            FullDuplex = receive is not null && transmit is { FullDuplex: true },
            GainLimit = transmit is null ? null : ChooseLimit(transmit),
            Oversampling = [.. UsualOversampling.Where(factor => CanRun(receive, factor * AirProfile.Default.SampleRateHz))],
        };
    }

    private static GainSetting ChooseLimit(DeviceChannel transmit)
    {
        ChainGain gain = new(transmit);
        double limitDb = Math.Floor(gain.HighestUnswitchedDb - transmit.Device.Traits.HeadroomDb);
        return gain.Resolve(GainSetting.Overall(Math.Max(limitDb, gain.Range.Minimum)));
    }

    private static bool CanRun(DeviceChannel? channel, double rateHz)
    {
        if (channel is null || rateHz > channel.Device.Traits.HighestRateHz)
        {
            return false;
        }

        try
        {
            channel.SampleRateHz = rateHz;
            bool listed = channel.SampleRateRanges.Any(range => range.Maximum >= rateHz);
            return listed && Math.Abs(channel.SampleRateHz - rateHz) < 1;
        }
        catch (RunFailedException)
        {
            return false;
        }
    }
}
