using System.Text.Json.Serialization;

namespace Radio.Devices.FrontEnd;

/// <summary>How a board's streams relate to the modem's.</summary>
/// <param name="Factor">The board's samples in one of the modem's.</param>
/// <param name="OffsetTuning">
/// The board tunes below the signal, so that its leaked carrier and DC miss the band.
/// </param>
internal sealed record Oversampling(int Factor, bool OffsetTuning)
{
    public const int LargestFactor = 32;

    /// <summary>At a factor of 2 the offset would push the signal's upper edge out of the board's band.</summary>
    public const int SmallestFactorForOffset = 3;

    /// <summary>
    /// Three quarters of the modem's rate lie in the filter's stop band, with room for any carrier offset.
    /// </summary>
    private const int QuartersOfOffset = 3;

    public static Oversampling None { get; } = new(1, OffsetTuning: false);

    [JsonIgnore]
    public bool IsValid => Factor >= (OffsetTuning ? SmallestFactorForOffset : 1) && Factor <= LargestFactor;

    /// <summary>How far the signal lies above the board's frequency, in quarters of the modem's rate.</summary>
    [JsonIgnore]
    public int OffsetQuarters => OffsetTuning ? QuartersOfOffset : 0;

    public double OffsetHz(double modemRateHz) => OffsetQuarters * modemRateHz / 4;
}
