namespace Radio.Dsp.Synchronisation;

/// <summary>Finds two sample clocks that run further apart than any working oscillators do.</summary>
internal sealed class ClockComparison
{
    // Two of the poorest crystals are 100 ppm apart.
    private const double LargestOrdinaryError = 150e-6;

    // A slip spoils one interval, but not this many in a row by the same share.
    private const int AgreeingIntervals = 6;
    private const double Agreement = 0.2;

    private double _theirs = double.NaN;
    private double _ours;
    private double _lastError;
    private int _agreeing;

    /// <summary>By what share our clock is faster than theirs; null while it is ordinary.</summary>
    public double? GrossError { get; private set; }

    /// <summary>Takes one instant, as each of the two clocks counted it.</summary>
    public void Add(double theirSamples, double ourSamples)
    {
        if (theirSamples == _theirs)
        {
            return;
        }

        double error = ((ourSamples - _ours) / (theirSamples - _theirs)) - 1;
        bool agrees =
            Math.Abs(error) > LargestOrdinaryError && Math.Abs(error - _lastError) < Agreement * Math.Abs(error);
        _agreeing = agrees ? _agreeing + 1 : 0;
        GrossError = _agreeing >= AgreeingIntervals ? error : GrossError;
        _theirs = theirSamples;
        _ours = ourSamples;
        _lastError = error;
    }
}
