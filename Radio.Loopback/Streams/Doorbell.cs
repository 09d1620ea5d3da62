namespace Radio.Loopback.Streams;

/// <summary>Wakes one sleeping thread. Unlike an event it never spins and needs no disposing, so late callers are safe.</summary>
internal sealed class Doorbell
{
    private readonly object gate = new();
    private bool rung;

    public void Ring()
    {
        lock (gate)
        {
            rung = true;
            Monitor.Pulse(gate);
        }
    }

    /// <summary>Returns at once if the bell has rung since the last wait.</summary>
    public void Wait(int milliseconds)
    {
        lock (gate)
        {
            if (!rung)
            {
                Monitor.Wait(gate, milliseconds);
            }

            rung = false;
        }
    }
}
