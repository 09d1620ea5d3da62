namespace Radio.Loopback.Streams;

/// <summary>
/// Wakes one sleeping thread. Unlike an event it never spins and needs no disposing, so late callers are safe.
/// </summary>
internal sealed class Doorbell
{
    private readonly object _gate = new();
    private bool _rung;

    public void Ring()
    {
        lock (_gate)
        {
            _rung = true;
            Monitor.Pulse(_gate);
        }
    }

    /// <summary>Returns at once if the bell has rung since the last wait.</summary>
    public void Wait(int milliseconds)
    {
        lock (_gate)
        {
            if (!_rung)
            {
                Monitor.Wait(_gate, milliseconds);
            }

            _rung = false;
        }
    }
}
