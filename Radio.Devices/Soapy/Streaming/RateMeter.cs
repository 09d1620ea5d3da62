namespace Radio.Devices.Soapy.Streaming;

/// <summary>
/// Holds a receiver's pace against the wall clock. Reads come late but never early, so each second is represented by
/// its promptest read. A pause of the computer spoils a second or two, which the others outvote.
/// </summary>
internal sealed class RateMeter(double sampleRateHz)
{
    private const double IntervalSeconds = 1;
    private const int Intervals = 7;
    private const int FewestAgreeing = 4;

    /// <summary>Twice the most by which a time server slews a computer's clock.</summary>
    private const double SmallestError = 1e-3;

    /// <summary>Two intervals agree if their errors differ by less than this share.</summary>
    private const double Agreement = 0.2;

    private readonly Queue<double> _errors = new();
    private readonly Lock _gate = new();
    private Arrival? _promptest;
    private Arrival? _previous;
    private double _intervalEndSeconds;

    /// <summary>The share by which the samples come too fast, or null where no steady error stands out.</summary>
    public double? Error
    {
        get
        {
            lock (_gate)
            {
                double median = _errors.Order().ElementAtOrDefault(_errors.Count / 2);
                int agreeing = _errors.Count(error => Math.Abs(error - median) <= Agreement * Math.Abs(median));
                return agreeing >= FewestAgreeing && Math.Abs(median) >= SmallestError ? median : null;
            }
        }
    }

    /// <summary>Notes that the stream had reached this sample at this time.</summary>
    public void Add(long sample, double wallSeconds)
    {
        if (wallSeconds >= _intervalEndSeconds)
        {
            EndInterval();
            _intervalEndSeconds = wallSeconds + IntervalSeconds;
        }

        Arrival arrival = new(sample / sampleRateHz, wallSeconds);
        if (_promptest is not { } best || arrival.DelaySeconds < best.DelaySeconds)
        {
            _promptest = arrival;
        }
    }

    private void EndInterval()
    {
        if (_promptest is { } newer && _previous is { } older)
        {
            lock (_gate)
            {
                _errors.Enqueue(((newer.AirSeconds - older.AirSeconds) / (newer.WallSeconds - older.WallSeconds)) - 1);
                if (_errors.Count > Intervals)
                {
                    _errors.Dequeue();
                }
            }
        }

        _previous = _promptest;
        _promptest = null;
    }

    private readonly record struct Arrival(double AirSeconds, double WallSeconds)
    {
        public double DelaySeconds => WallSeconds - AirSeconds;
    }
}
