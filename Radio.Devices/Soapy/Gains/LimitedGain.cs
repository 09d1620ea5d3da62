using Radio.Devices.Profiles;

namespace Radio.Devices.Soapy.Gains;

/// <summary>
/// The scale of gains from a transmitter's lowest to max_tx_gain. No point of it passes the limit in any stage.
/// </summary>
internal sealed class LimitedGain : ITransmitGain
{
    private readonly ChainGain _chain;

    /// <summary>The stages that the limit names, cut off at it; none for an overall limit.</summary>
    private readonly GainStage[] _stages;
    private GainSetting? _pending;

    public LimitedGain(ChainGain chain, GainSetting limit)
    {
        _chain = chain;
        _stages = [.. limit.Stages.Select(stage => CutOff(chain.Stage(stage.Name), stage.GainDb))];
        Limits = limit.OverallDb is { } overallDb
            ? new GainLimits(chain.Range.Minimum, Math.Max(chain.Range.Minimum, Math.Floor(overallDb)))
            : new GainLimits(_stages.Sum(stage => stage.LowestDb), _stages.Sum(stage => stage.HighestDb));
    }

    public GainLimits Limits { get; }

    public void Set(double gainDb) => Volatile.Write(ref _pending, SettingFor(gainDb));

    public string Spell(double gainDb) => _chain.Resolve(SettingFor(gainDb)).ToString();

    /// <summary>The setting that the station has asked for since the last call, if any.</summary>
    public GainSetting? TakePending() => Interlocked.Exchange(ref _pending, null);

    /// <summary>In whole decibels where the step is unknown, since a driver may round a fraction up.</summary>
    public GainSetting SettingFor(double gainDb)
    {
        double allowedDb = Math.Clamp(gainDb, Limits.LowestDb, Limits.HighestDb);
        return _stages.Length == 0
            ? GainSetting.Overall(Math.Max(Limits.LowestDb, Math.Floor(allowedDb)))
            : new GainSetting(null, GainStage.Share(_stages, allowedDb));
    }

    private static GainStage CutOff(GainStage stage, double limitDb)
    {
        GainStage stepped = stage with { StepDb = stage.StepDb > 0 ? stage.StepDb : 1 };
        return stepped with { HighestDb = stepped.RoundDown(limitDb) };
    }
}
