namespace Radio.Dsp.FrontEnd;

/// <summary>
/// Decides when a receiver's gain should move. Signals come in bursts, so it goes by the loudest window: down at once,
/// up only after a long quiet, and not at all within a wide band, because every change disturbs a real board's phase.
/// </summary>
/// <param name="oversample">The converter's samples in one of the modem's, since a hold must span whole frames.</param>
internal sealed class GainControl(int oversample = 1)
{
    /// <summary>OFDM's peaks fit above this, and an 8-bit converter's rounding lies 36 dB below it.</summary>
    public const double TargetDbfs = -14;

    private const double HighestDbfs = -9.5;
    private const double LowestDbfs = -18.5;

    // A steady signal's loudest window creeps up by about 1.5 dB as time passes. One that arrives within that of the
    // limit is turned down at once, while the link is still coming up, instead of in the middle of the traffic.
    private const double HighestOnArrivalDbfs = HighestDbfs - 1.5;

    // A hold that is this much louder than the last signal was on its arrival brings a new one.
    private const double ArrivalDb = 1.5;
    private const double LargestRiseDb = 8;
    private const double LargestDropDb = 30;
    private const int ShortestHoldWindows = (1 << 17) / WindowStatistics.Length;
    private const int LongestHoldWindows = (1 << 22) / WindowStatistics.Length;

    private static readonly double HighestPower = Decibels.ToPower(HighestDbfs);

    private int _holdWindows = ShortestHoldWindows;
    private int _windows;
    private double _loudestPower;
    private double _usualDbfs = double.NegativeInfinity;
    private int _mostClippedValues;
    private bool _climbing;
    private bool _roseLast;

    public void Add(in WindowStatistics window)
    {
        _windows++;
        _loudestPower = Math.Max(_loudestPower, window.Power);
        _mostClippedValues = Math.Max(_mostClippedValues, window.ClippedValues);
    }

    /// <summary>The change of gain that the windows so far call for; mostly zero.</summary>
    public double TakeStepDb()
    {
        bool clipping = _mostClippedValues >= ClippingMeter.FewestClippedValues;
        bool tooLoud = clipping || _loudestPower > HighestPower;
        if (!tooLoud && _windows < _holdWindows * oversample)
        {
            return 0;
        }

        double levelDbfs = clipping
            ? ClippingMeter.LevelDbfs(_mostClippedValues, 1)
            : Decibels.FromPower(_loudestPower);
        _windows = 0;
        _loudestPower = 0;
        _mostClippedValues = 0;
        bool arrived = levelDbfs > _usualDbfs + ArrivalDb;
        bool crowded = arrived && levelDbfs > HighestOnArrivalDbfs;
        double stepDb = tooLoud || crowded ? Drop(levelDbfs) : Rise(levelDbfs);
        _usualDbfs = arrived || stepDb != 0 ? levelDbfs + stepDb : _usualDbfs;
        return stepDb;
    }

    private double Drop(double levelDbfs)
    {
        // A rise that has to be undone fell between two bursts, so the next one waits longer.
        _holdWindows = _roseLast ? Math.Min(4 * _holdWindows, LongestHoldWindows) : _holdWindows;
        _climbing = false;
        _roseLast = false;
        return Math.Max(TargetDbfs - levelDbfs, -LargestDropDb);
    }

    private double Rise(double levelDbfs)
    {
        double shortfallDb = TargetDbfs - levelDbfs;
        bool rises = levelDbfs < LowestDbfs || (_climbing && shortfallDb > 1);
        _climbing = rises && shortfallDb > LargestRiseDb;
        _roseLast |= rises;
        return rises ? Math.Min(shortfallDb, LargestRiseDb) : 0;
    }
}
