using Radio.Devices;
using Radio.Hosting.Events;

namespace Radio.Hosting;

/// <summary>
/// A station counts time in samples, so until the first ones arrive only the wall clock can tell that it is waiting.
/// </summary>
internal sealed class StartWatch : IDisposable
{
    private const string Cure = "On loopback, start 'relaysdr medium', the relay and both nodes with the same profile.";

    private static readonly TimeSpan HintTime = TimeSpan.FromSeconds(3);

    private readonly CancellationTokenSource _stop;
    private readonly Timer _hint;
    private readonly Timer? _deadline;
    private volatile bool _timedOut;

    /// <param name="monitor">Its first report shows that samples are flowing.</param>
    /// <param name="timeoutSeconds">Null waits for ever.</param>
    /// <param name="stop">Passed on through <see cref="Token"/>.</param>
    public StartWatch(StationMonitor monitor, double? timeoutSeconds, CancellationToken stop)
    {
        Timer UnlessStartedAfter(TimeSpan delay, Action act) => new(
            _ =>
            {
                if (monitor.Latest is null)
                {
                    act();
                }
            },
            state: null,
            delay,
            Timeout.InfiniteTimeSpan);

        _stop = CancellationTokenSource.CreateLinkedTokenSource(stop);
        _hint = UnlessStartedAfter(HintTime, () => monitor.OnMessage($"Waiting for the radio's first samples. {Cure}"));
        _deadline = timeoutSeconds is { } seconds ? UnlessStartedAfter(TimeSpan.FromSeconds(seconds), GiveUp) : null;
    }

    public CancellationToken Token => _stop.Token;

    /// <summary>Runs the station, and turns its end into a failure if that came from the timeout.</summary>
    public T Guard<T>(Func<T> station)
    {
        try
        {
            T outcome = station();
            return _timedOut ? throw new OperationCanceledException() : outcome;
        }
        catch (OperationCanceledException) when (_timedOut)
        {
            throw new RunFailedException($"No samples came from the radio within --timeout. {Cure}");
        }
    }

    // The token source is left to the collector, because a timer that has already fired may still cancel it.
    public void Dispose()
    {
        _hint.Dispose();
        _deadline?.Dispose();
    }

    private void GiveUp()
    {
        _timedOut = true;
        _stop.Cancel();
    }
}
