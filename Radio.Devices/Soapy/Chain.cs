using System.Diagnostics;
using Radio.Devices.Profiles;
using Radio.Devices.Soapy.Binding;
using Radio.Devices.Soapy.Gains;
using Radio.Devices.Text;
using Radio.Theory;

namespace Radio.Devices.Soapy;

/// <summary>Sets a board's channel as the profile asks, and reads back what it has taken.</summary>
internal sealed class Chain(DeviceChannel channel, ChainProfile wanted, AirProfile air, Station station)
{
    /// <summary>The stations' timing loops follow this much, as they do between two cheap crystals.</summary>
    private const double RateTolerance = 100e-6;

    /// <summary>Far less than a crystal's own error, yet it allows for a synthesiser's steps.</summary>
    private const double FrequencyToleranceHz = 1000;

    private const string OwnClock = "internal";
    private const string LockSensor = "ref_locked";
    private const int LockPollMs = 20;

    /// <summary>A reference loop locks within a second.</summary>
    private static readonly TimeSpan LockTime = TimeSpan.FromSeconds(1.5);

    public DeviceChannel Channel => channel;

    public ChainProfile Wanted => wanted;

    public ChainGain Gain => field ??= new ChainGain(channel);

    /// <summary>The centre of the signal.</summary>
    public double FrequencyHz => Transmits ? air.TransmitHz(station) : air.ReceiveHz(station);

    /// <summary>The frequency of the board's own oscillator.</summary>
    public double TunedHz => FrequencyHz - air.OffsetHz;

    /// <summary>The share by which the rate that the driver reports exceeds the profile's.</summary>
    public double RateError => (channel.SampleRateHz / air.BoardRateHz) - 1;

    /// <summary>The clock source to select. A driver that lists none runs on the board's own.</summary>
    public string? ClockSource =>
        wanted.ClockSource == OwnClock && channel.Device.ClockSources.Length == 0 ? null : wanted.ClockSource;

    public string Verb => Transmits ? "transmit" : "receive";

    public string BandKey => Transmits == (station == Station.Relay) ? "air.downlink" : "air.uplink";

    private bool Transmits => channel.Direction == Direction.Transmit;

    private string RateKey => air.Oversampling.Factor > 1 ? "air.sample_rate times air.oversample" : "air.sample_rate";

    /// <summary>Comes first, because a change of clock may undo the other settings.</summary>
    public void SetClocks()
    {
        if (ClockSource is { } clock)
        {
            channel.Device.SetClockSource(clock);
        }

        if (wanted.TimeSource is { } time)
        {
            channel.Device.SetTimeSource(time);
        }
    }

    /// <summary>A board accepts a reference that is not there, and only its sensor tells.</summary>
    public void VerifyReference()
    {
        if (ClockSource is null or OwnClock || !channel.Device.Sensors.Contains(LockSensor))
        {
            return;
        }

        long began = Stopwatch.GetTimestamp();
        while (!channel.Device.ReadSensor(LockSensor).Equals("true", StringComparison.OrdinalIgnoreCase))
        {
            if (Stopwatch.GetElapsedTime(began) > LockTime)
            {
                string cure = $"Check the reference's cable and level, or set clock_source to \"{OwnClock}\"";
                throw new RunFailedException(Problem($"does not lock to its clock source '{ClockSource}'", cure));
            }

            Thread.Sleep(LockPollMs);
        }
    }

    public void SetRate()
    {
        try
        {
            channel.SampleRateHz = air.BoardRateHz;
        }
        catch (RunFailedException refusal)
        {
            string cause = $"refuses to run at {Quantity.Rate(air.BoardRateHz)} ({Device.LastError()})";
            throw new BadInputException(RateObjection() ?? Problem(cause, $"Choose another {RateKey}"), refusal);
        }
    }

    public void Tune()
    {
        if (wanted.Antenna is { } antenna)
        {
            channel.SetAntenna(antenna);
        }

        if (SoapyLog.ErrorDuring(() => channel.FrequencyHz = TunedHz) is { } logged)
        {
            throw channel.Device.Failure($"tune to {Quantity.Frequency(TunedHz)}", logged.TrimEnd('.'));
        }
    }

    /// <summary>
    /// Sets the profile's filter or, where it names none and the driver's own is too narrow, one that fits.
    /// </summary>
    public void SetFilter()
    {
        if ((wanted.BandwidthHz ?? (FilterIsTooNarrow() ? FittingFilterHz() : null)) is { } widthHz)
        {
            channel.BandwidthHz = widthHz;
        }
    }

    /// <summary>What is wrong with the analogue filter that the board has taken, if anything.</summary>
    public string? FilterObjection()
    {
        if (!FilterIsTooNarrow())
        {
            return null;
        }

        string width = Quantity.Frequency(channel.BandwidthHz);
        string cause =
            $"has a {Verb} filter of {width}, and the signal needs {Quantity.Frequency(air.NeededBandwidthHz)}";
        return Problem(cause, FittingFilterHz() is { } fittingHz
            ? $"Set {Key("bandwidth")} to {Quantity.Frequency(fittingHz)} or more"
            : "Lower air.sample_rate");
    }

    public void VerifyRate()
    {
        if (RateObjection() is { } objection)
        {
            throw new BadInputException(objection);
        }

        if (!(Math.Abs(RateError) <= RateTolerance))
        {
            throw new BadInputException(Problem(
                $"cannot run at {Quantity.Rate(air.BoardRateHz)}: it chose {Quantity.Rate(channel.SampleRateHz)}",
                $"Set {RateKey} to that, or to another rate that every board can make"));
        }
    }

    public void VerifyFrequency()
    {
        double errorHz = channel.FrequencyHz - TunedHz;
        if (!(Math.Abs(errorHz) <= FrequencyToleranceHz))
        {
            throw new BadInputException(Problem(
                $"would {Verb} on {Quantity.Frequency(FrequencyHz + errorHz)} instead of {Quantity.Frequency(FrequencyHz)}",
                $"Choose an {BandKey} that it can tune to"));
        }
    }

    /// <summary>Sets the profile's gain. An automatic receiver starts in the middle of its range.</summary>
    public void SetGain()
    {
        if (!Transmits)
        {
            channel.TurnOffOwnGainControl();
        }

        double middleDb = Math.Round((Gain.Range.Minimum + Gain.HighestUnswitchedDb) / 2);
        Gain.Set(wanted.Gain ?? GainSetting.Overall(Transmits ? Gain.Range.Minimum : middleDb));
    }

    /// <summary>
    /// Call it whenever the stream has started. It tells of a fixed gain that the board has not taken.
    /// </summary>
    public void OnStreamStarted(Action<string> warn)
    {
        Gain.SetAgain();
        if (wanted.Gain is { } fixedGain && Gain.Departure(fixedGain) is { } actual)
        {
            warn(
                Problem($"has a {Verb} gain of {actual}, not {fixedGain}", $"Set {Key("gain")} to a gain that it has"));
        }
    }

    public string Key(string name) => StationKey($"{(Transmits ? "tx" : "rx")}_{name}");

    public string StationKey(string name) => $"{Profile.KeyOf(station)}.{name}";

    public string Problem(string cause, string cure) => $"The board '{channel.Device.Name}' {cause}. {cure}.";

    private string? RateObjection() => new ChainLimits(this).RateObjection(air.BoardRateHz, RateKey);

    private bool FilterIsTooNarrow() =>
        channel.BandwidthHz is > 0 and double widthHz && widthHz < air.NeededBandwidthHz;

    private double? FittingFilterHz() => channel.BandwidthRanges
        .Where(range => range.Maximum >= air.NeededBandwidthHz)
        .Min(range => (double?)Math.Max(range.Minimum, Math.Ceiling(air.NeededBandwidthHz)));
}
