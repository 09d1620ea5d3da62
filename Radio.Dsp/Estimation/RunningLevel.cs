namespace Radio.Dsp.Estimation;

/// <summary>
/// A long average of a power that starts afresh when the power steps, and passes over a lone outlier.
/// </summary>
/// <param name="relativeDeviation">How far one reading scatters, as a share of the level.</param>
internal sealed class RunningLevel(double relativeDeviation)
{
    private const int Memory = 64;
    private const double RecentGain = 0.25;

    private double _recent;
    private int _readings;
    private int _outliers;

    public double Value { get; private set; }

    /// <summary>How far the last reading lay under <see cref="Value"/>, if it was passed over for that; else 0.</summary>
    public double Fall { get; private set; }

    /// <summary>It changes with the number of cells that a reading rests on.</summary>
    public double RelativeDeviation { get; set; } = relativeDeviation;

    public bool HasValue => _readings > 0;

    public void Forget() => _readings = 0;

    public void Add(double reading)
    {
        bool outlier = _readings > 0 && !(Math.Abs(Math.Log(reading / Value)) < 6 * RelativeDeviation);
        _outliers = outlier ? _outliers + 1 : 0;
        Fall = _outliers == 1 && reading < Value ? Value - reading : 0;
        if (!double.IsFinite(reading) || _outliers == 1)
        {
            return;
        }

        if (_readings == 0 || outlier)
        {
            (Value, _recent, _readings, _outliers) = (reading, reading, 1, 0);
            return;
        }

        _recent = double.Lerp(_recent, reading, RecentGain);
        _readings = Math.Min(_readings + 1, Memory);
        Value = double.Lerp(Value, reading, 1.0 / _readings);

        // The recent average scatters by 0.38 of one reading, so this is four deviations.
        if (Math.Abs((_recent / Value) - 1) > 1.5 * RelativeDeviation)
        {
            (Value, _readings) = (_recent, 4);
        }
    }
}
