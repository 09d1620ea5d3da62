using System.Numerics.Tensors;

namespace Radio.Dsp.Estimation;

/// <summary>
/// A level's last few seconds, in dB. It tells a level that keeps moving, which has a mean and a spread, from one that
/// is steady but for a rare step, of which only the last value matters.
/// </summary>
/// <param name="frameSeconds">The time between two calls of <see cref="Add"/>.</param>
internal sealed class LevelHistory(double frameSeconds)
{
    // At most 100 readings a second, so that the memory is 1.3 to 3 s at the usual sample rates.
    private const double ShortestIntervalSeconds = 0.01;
    private const int Capacity = 128;

    // Readings this far apart are compared. A step then shows in an eighth of the pairs, under the quartile used.
    private const int Lag = 16;
    private const int FewestReadings = 10;

    // Steady links move by under 0.1 dB between such readings. The second level keeps the verdict from flickering.
    private const float UnsteadyDb = 0.4f, SteadyAgainDb = 0.2f;
    private const int ReadingsBetweenVerdicts = 2;

    private readonly int _framesPerReading = (int)Math.Ceiling(ShortestIntervalSeconds / frameSeconds);
    private readonly float[] _db = new float[Capacity];
    private long _frames;
    private long _readings;

    public bool IsUnsteady { get; private set; }

    /// <summary>Enough of the memory is filled that a verdict may be told to the user.</summary>
    public bool IsEstablished => _readings >= Capacity / 2;

    /// <summary>The mean of the readings in dB. It is kept up only while the level is unsteady.</summary>
    public double MeanDb { get; private set; }

    /// <summary>The mean of the readings as powers, likewise.</summary>
    public double MeanPower { get; private set; }

    /// <summary>Their standard deviation; 0 while the level is steady.</summary>
    public double SpreadDb { get; private set; }

    public void Forget()
    {
        _readings = 0;
        IsUnsteady = false;
        SpreadDb = 0;
    }

    public void Add(double db)
    {
        if (_frames++ % _framesPerReading != 0 || !double.IsFinite(db))
        {
            return;
        }

        _db[_readings++ % Capacity] = (float)db;
        if (_readings >= FewestReadings && _readings % ReadingsBetweenVerdicts == 0)
        {
            Judge((int)Math.Min(_readings, Capacity));
        }
    }

    private void Judge(int count)
    {
        // In a short history the lag is short too, so that a step still stays under the quartile.
        int lag = Math.Clamp(count / 6, 1, Lag);
        Span<float> moves = stackalloc float[count - lag];
        for (int age = 0; age < moves.Length; age++)
        {
            moves[age] = Math.Abs(Reading(age) - Reading(age + lag));
        }

        IsUnsteady = RecentValues.Quantile(moves, 0.75) > (IsUnsteady ? SteadyAgainDb : UnsteadyDb);
        SpreadDb = 0;
        if (IsUnsteady)
        {
            ReadOnlySpan<float> readings = _db.AsSpan(0, count);
            MeanDb = TensorPrimitives.Average(readings);
            SpreadDb = TensorPrimitives.StdDev(readings);
            MeanPower = 0;
            foreach (float db in readings)
            {
                MeanPower += Decibels.ToPower(db) / count;
            }
        }
    }

    private float Reading(int age) => _db[(_readings - 1 - age) % Capacity];
}
