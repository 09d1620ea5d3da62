using Radio.Devices.Profiles;
using Radio.Devices.Soapy.Binding;

namespace Radio.Devices.Soapy.Gains;

/// <summary>Sets a channel's gain in steps that the board really has, and reads it back.</summary>
internal sealed class ChainGain
{
    /// <summary>A larger difference from the profile is more than a driver's rounding.</summary>
    private const double NoticeableDb = 0.6;

    private readonly DeviceChannel _channel;
    private GainSetting? _wanted;

    public ChainGain(DeviceChannel channel)
    {
        _channel = channel;
        Range = channel.GainRange;
        Stages = [.. channel.GainStages.Select(ReadStage)];
    }

    /// <summary>The driver's range for the whole chain.</summary>
    public ValueRange Range { get; }

    public IReadOnlyList<GainStage> Stages { get; }

    /// <summary>The most that the chain gives with its switched amplifiers off.</summary>
    public double HighestUnswitchedDb =>
        Range.Maximum - Stages.Where(stage => stage.IsSwitch).Sum(stage => stage.SpanDb);

    /// <summary>The gain of the whole chain when it was last set.</summary>
    public double TotalDb { get; private set; }

    /// <summary>A driver would turn such an amplifier on unasked, so we share out an overall gain ourselves.</summary>
    private bool HasSwitch => Stages.Any(stage => stage.IsSwitch);

    /// <summary>The setting that the board is given for a wanted one.</summary>
    public GainSetting Resolve(GainSetting wanted) => wanted.OverallDb is { } overallDb
        ? HasSwitch ? new GainSetting(null, GainStage.Share(Stages, overallDb)) : wanted
        : new GainSetting(null, [.. wanted.Stages.Select(stage => (stage.Name, Stage(stage.Name).RoundDown(stage.GainDb)))]);

    public GainStage Stage(string name) => Stages.First(stage => stage.Name == name);

    /// <summary>
    /// Goes by the driver's overall gain, which reaches every stage whether or not the board streams.
    /// </summary>
    public void SetLowest()
    {
        lock (_channel.Device.GainGate)
        {
            _channel.GainDb = Range.Minimum;
            _wanted = null;
        }
    }

    public void Set(GainSetting wanted)
    {
        lock (_channel.Device.GainGate)
        {
            _wanted = wanted;
            GainSetting setting = Resolve(wanted);
            if (setting.OverallDb is { } overallDb)
            {
                _channel.GainDb = overallDb;
            }

            // Stages that fall go first, so that the total never passes both the old one and the new.
            double RiseDb((string Name, double GainDb) stage) => stage.GainDb - _channel.StageDb(stage.Name);
            foreach ((string stage, double gainDb) in setting.Stages.OrderBy(RiseDb))
            {
                _channel.SetStage(stage, gainDb);
            }

            TotalDb = _channel.GainDb;
        }
    }

    /// <summary>
    /// For a stream that has just started: some boards take a gain only then, and some lose it in starting.
    /// </summary>
    public void SetAgain()
    {
        lock (_channel.Device.GainGate)
        {
            if (_wanted is { } wanted)
            {
                Set(wanted);
            }
        }
    }

    /// <summary>What the board has, in the form in which a setting gives it.</summary>
    public GainSetting ReadBack(GainSetting form)
    {
        lock (_channel.Device.GainGate)
        {
            return form.OverallDb is null
                ? new GainSetting(null, [.. form.Stages.Select(stage => (stage.Name, _channel.StageDb(stage.Name)))])
                : GainSetting.Overall(_channel.GainDb);
        }
    }

    /// <summary>What the board has, if that is not what was wanted.</summary>
    public GainSetting? Departure(GainSetting wanted)
    {
        GainSetting actual = ReadBack(wanted);
        bool differs = Math.Abs((actual.OverallDb - wanted.OverallDb) ?? 0) > NoticeableDb
            || actual.Stages.Zip(wanted.Stages).Any(pair => Math.Abs(pair.First.GainDb - pair.Second.GainDb) > NoticeableDb);
        return differs ? actual : null;
    }

    private GainStage ReadStage(string name)
    {
        ValueRange range = _channel.StageRange(name);
        double? hiddenStepDb =
            _channel.Device.Traits.GainStepsDb?.Invoke(_channel.Direction == Direction.Transmit, name);
        return new GainStage(name, range.Minimum, range.Maximum, hiddenStepDb ?? range.Step);
    }
}
