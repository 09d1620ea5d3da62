using System.Text.Json.Serialization;

namespace Radio.Devices;

/// <summary>A transmit gain that the station finds for itself, within <see cref="RadioInfo.AutomaticGain"/>.</summary>
internal interface ITransmitGain
{
    /// <summary>
    /// Returns at once; the board takes the gain with the next write. Nothing takes it past the limit.
    /// </summary>
    void Set(double gainDb);

    /// <summary>That gain as a profile would fix it, such as "44" or "{ VGA = 40, AMP = 0 }".</summary>
    string Spell(double gainDb);
}

/// <summary>The gains between which a station may choose.</summary>
internal sealed record GainLimits(double LowestDb, double HighestDb)
{
    [JsonIgnore]
    public bool IsValid => double.IsFinite(HighestDb - LowestDb) && LowestDb <= HighestDb;
}
