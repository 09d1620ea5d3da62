using Radio.Devices.Text;

namespace Radio.Devices.Soapy.Streaming;

/// <summary>Counts the faults of both streams, and tells the user of them now and then.</summary>
internal sealed class BoardFaults(double sampleRateHz, Action<string> warn)
{
    private const int QuietMs = 5000;

    /// <summary>This many faults between two warnings are no accident.</summary>
    private const int ManyFaults = 5;

    private readonly Lock _gate = new();
    private RadioCounters _counters;
    private long _quietUntilMs;
    private int _untold;

    public RadioCounters Counters
    {
        get
        {
            lock (_gate)
            {
                return _counters;
            }
        }
    }

    /// <summary>Received samples were lost; <paramref name="samples"/> is zero if nobody knows how many.</summary>
    public void Overflow(long samples) => Add(new RadioCounters { Overflows = 1, DroppedSamples = samples }, "Received samples were lost (overflow).");

    public void Underflow() => Add(new RadioCounters { Underflows = 1 }, "The transmitter ran out of samples (underflow).");

    public void Late() => Add(new RadioCounters { LateBursts = 1 }, "Samples reached the transmitter too late.");

    /// <summary>Samples were not sent, after a fault that has been counted.</summary>
    public void Unsent(long samples) => Add(new RadioCounters { DroppedSamples = samples }, null);

    public void Restarted(string board) => Add(default, $"The board '{board}' stopped delivering samples, and went on after a restart of its stream.");

    private void Add(RadioCounters more, string? warning)
    {
        int faults;
        lock (_gate)
        {
            _counters = new RadioCounters(
                _counters.Overflows + more.Overflows,
                _counters.Underflows + more.Underflows,
                _counters.LateBursts + more.LateBursts,
                _counters.DroppedSamples + more.DroppedSamples,
                ClippedSamples: 0);
            _untold += warning is null ? 0 : 1;
            if (warning is null || Environment.TickCount64 < _quietUntilMs)
            {
                return;
            }

            (faults, _untold, _quietUntilMs) = (_untold, 0, Environment.TickCount64 + QuietMs);
        }

        warn(faults < ManyFaults
            ? warning
            : $"Samples were lost or late {faults} more times: this computer or its link to the board is too slow for {Quantity.Rate(sampleRateHz)}. "
              + "Lower sample_rate, raise lead_ms, or close other programs.");
    }
}
