namespace Radio.Dsp.FrontEnd;

/// <summary>
/// Decides when a receiver's gain should move. Signals come in bursts, so it goes by the loudest window: down at once,
/// up only after a long quiet, and not at all within a wide band, because every change disturbs a real board's phase.
/// </summary>
internal sealed class GainControl
{
    /// <summary>OFDM's peaks fit above this, and an 8-bit converter's rounding lies 36 dB below it.</summary>
    public const double TargetDbfs = -14;

    private const double HighestDbfs = -9.5;
    private const double LowestDbfs = -18.5;
    private const double LargestRiseDb = 8;
    private const double LargestDropDb = 30;
    private const int ShortestHoldWindows = (1 << 17) / WindowStatistics.Length;
    private const int LongestHoldWindows = (1 << 22) / WindowStatistics.Length;

    private static readonly double HighestPower = Decibels.ToPower(HighestDbfs);

    private int holdWindows = ShortestHoldWindows;
    private int windows;
    private double loudestPower;
    private int mostClippedValues;
    private bool climbing;
    private bool roseLast;

    public void Add(in WindowStatistics window)
    {
        windows++;
        loudestPower = Math.Max(loudestPower, window.Power);
        mostClippedValues = Math.Max(mostClippedValues, window.ClippedValues);
    }

    /// <summary>The change of gain that the windows so far call for; mostly zero.</summary>
    public double TakeStepDb()
    {
        bool clipping = mostClippedValues >= ClippingMeter.FewestClippedValues;
        bool tooLoud = clipping || loudestPower > HighestPower;
        if (!tooLoud && windows < holdWindows)
        {
            return 0;
        }

        double levelDbfs = clipping ? ClippingMeter.LevelDbfs(mostClippedValues, 1) : Decibels.FromPower(loudestPower);
        (windows, loudestPower, mostClippedValues) = (0, 0, 0);
        return tooLoud ? Drop(levelDbfs) : Rise(levelDbfs);
    }

    private double Drop(double levelDbfs)
    {
        // A rise that has to be undone fell between two bursts, so the next one waits longer.
        holdWindows = roseLast ? Math.Min(4 * holdWindows, LongestHoldWindows) : holdWindows;
        (climbing, roseLast) = (false, false);
        return Math.Max(TargetDbfs - levelDbfs, -LargestDropDb);
    }

    private double Rise(double levelDbfs)
    {
        double shortfallDb = TargetDbfs - levelDbfs;
        bool rises = levelDbfs < LowestDbfs || (climbing && shortfallDb > 1);
        climbing = rises && shortfallDb > LargestRiseDb;
        roseLast |= rises;
        return rises ? Math.Min(shortfallDb, LargestRiseDb) : 0;
    }
}
