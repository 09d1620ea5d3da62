using Radio.Devices.Soapy.Binding;

namespace Radio.Devices.Soapy.Streaming;

/// <summary>Counts the faults of both streams, and tells the user of them now and then.</summary>
/// <param name="warn">Takes the warnings.</param>
/// <param name="advise">Gives the cause and the cures of frequent faults in one direction.</param>
internal sealed class BoardFaults(Action<string> warn, Func<Direction, string> advise)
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
    public void Overflow(long samples)
    {
        Count(new RadioCounters { Overflows = 1, DroppedSamples = samples });
        Tell(Direction.Receive, "Received samples were lost (overflow).");
    }

    public void Underflow()
    {
        Count(new RadioCounters { Underflows = 1 });
        Tell(Direction.Transmit, "The transmitter ran out of samples (underflow).");
    }

    public void Late()
    {
        Count(new RadioCounters { LateBursts = 1 });
        Tell(Direction.Transmit, "Samples reached the transmitter too late.");
    }

    /// <summary>Samples were not sent, after a fault that has been counted.</summary>
    public void Unsent(long samples) => Count(new RadioCounters { DroppedSamples = samples });

    public void Restarted(string board) =>
        Tell(
            Direction.Receive,
            $"The board '{board}' stopped delivering samples, and went on after a restart of its stream.");

    private void Count(RadioCounters more)
    {
        lock (_gate)
        {
            _counters = new RadioCounters(
                _counters.Overflows + more.Overflows,
                _counters.Underflows + more.Underflows,
                _counters.LateBursts + more.LateBursts,
                _counters.DroppedSamples + more.DroppedSamples,
                ClippedSamples: 0);
        }
    }

    private void Tell(Direction direction, string warning)
    {
        int faults;
        lock (_gate)
        {
            faults = ++_untold;
            if (Environment.TickCount64 < _quietUntilMs)
            {
                return;
            }

            _untold = 0;
            _quietUntilMs = Environment.TickCount64 + QuietMs;
        }

        warn(faults < ManyFaults ? warning : $"Samples were lost or late {faults} more times: {advise(direction)}");
    }
}
