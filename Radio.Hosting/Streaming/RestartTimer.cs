namespace Radio.Hosting.Streaming;

/// <summary>
/// Says when a transmitter that nobody hears should start a new burst. Some boards drop all that follows a late write,
/// and report nothing.
/// </summary>
/// <param name="leadSeconds">How far ahead the station writes.</param>
internal sealed class RestartTimer(double leadSeconds)
{
    // An answer takes two leads and a few frames. The wait doubles, since the far station may simply not be there.
    private const double LeastPatienceSeconds = 0.1, PatienceLeads = 3;
    private const int MostDoublings = 3;

    private double _sinceSeconds;
    private int _restarts;

    public bool IsDue(bool heard, double seconds)
    {
        double patience =
            (LeastPatienceSeconds + (PatienceLeads * leadSeconds)) * (1 << Math.Min(_restarts, MostDoublings));
        bool due = !heard && seconds - _sinceSeconds > patience;
        _sinceSeconds = heard || due ? seconds : _sinceSeconds;
        _restarts = heard ? 0 : Math.Min(_restarts + (due ? 1 : 0), MostDoublings);
        return due;
    }
}
