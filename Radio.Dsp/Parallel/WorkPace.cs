namespace Radio.Dsp.Parallel;

/// <summary>
/// Tells whether one thread offers work back to back, as a station does only at the limit of its sample rate. Starts
/// and finishes are noted under one lock, and any thread may ask.
/// </summary>
internal sealed class WorkPace(TimeProvider clock)
{
    // A station that has time to spare pauses for longer than this once a frame, which is less than so many offers.
    private const double LongestPauseSeconds = 0.001;
    private const int OffersInARow = 16;

    private const long Working = long.MaxValue;

    private long _finishedAt = clock.GetTimestamp();
    private int _caller;
    private volatile int _promptOffers;

    /// <summary>More work is in hand or is about to come.</summary>
    public bool IsBackToBack => _promptOffers == OffersInARow && !HasPaused;

    private bool HasPaused => Volatile.Read(ref _finishedAt) is var finishedAt
        && finishedAt != Working
        && clock.GetElapsedTime(finishedAt).TotalSeconds > LongestPauseSeconds;

    public void Start(int caller)
    {
        _promptOffers = caller == _caller && !HasPaused ? Math.Min(_promptOffers + 1, OffersInARow) : 0;
        _caller = caller;
        Volatile.Write(ref _finishedAt, Working);
    }

    public void Finish() => Volatile.Write(ref _finishedAt, clock.GetTimestamp());
}
