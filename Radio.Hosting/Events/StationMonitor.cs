using Radio.Hosting.Recording;
using Radio.Hosting.Reporting;

namespace Radio.Hosting.Events;

/// <summary>
/// Carries a few reports a second from a station's threads to a thread of its own, where a slow terminal, pipe or page
/// can hold up nothing. While that thread is behind, the station is not asked for more.
/// </summary>
internal sealed class StationMonitor : IStationObserver, IDisposable
{
    private const int IntervalMilliseconds = 250;
    private const int SearchingIntervalMilliseconds = 50;
    private const int MaximumWaiting = 64;

    // Its own lock. The concurrent collections spin before they sleep, which takes time from the stations.
    private readonly Queue<object> _waiting = new();
    private readonly Thread _thread;
    private readonly bool _withSignals;
    private long _nextReportMilliseconds;
    private long _nextSignalsMilliseconds;
    private volatile StationReport? _latest;

    public StationMonitor(Action<StationEvent> show, bool withSignals)
    {
        _withSignals = withSignals;
        _thread = Background.Start("monitor", () =>
        {
            while (Take() is var item && item != this)
            {
                show(item as StationEvent ?? new StationEvent { Signals = SignalView.Of((SignalSnapshot)item) });
            }
        });
    }

    public StationRecorder? Recorder { get; set; }

    public StationReport? Latest => _latest;

    public bool WantsReport => IsDue(Volatile.Read(ref _nextReportMilliseconds));

    public bool WantsSignals => _withSignals && IsDue(Volatile.Read(ref _nextSignalsMilliseconds));

    public void OnMessage(string message) => Add(new StationEvent { Message = message });

    public void OnReport(StationReport report)
    {
        _latest = report;
        int interval = report.LinkUpSeconds is null ? SearchingIntervalMilliseconds : IntervalMilliseconds;
        Volatile.Write(ref _nextReportMilliseconds, Environment.TickCount64 + interval);
        Add(new StationEvent { Report = report });
    }

    public void OnSignals(SignalSnapshot signals)
    {
        Volatile.Write(ref _nextSignalsMilliseconds, Environment.TickCount64 + IntervalMilliseconds);
        Add(signals);
    }

    public void OnFrame(in FrameMark frame) => Recorder?.OnFrame(in frame);

    /// <summary>Shows what is waiting, unless whoever reads it has stopped reading.</summary>
    public void Dispose()
    {
        const int patienceMilliseconds = 2000;
        Add(this);
        _ = _thread.Join(patienceMilliseconds);
    }

    private bool IsDue(long milliseconds) => Environment.TickCount64 >= milliseconds && _waiting.Count < 4;

    private void Add(object item)
    {
        lock (_waiting)
        {
            if (_waiting.Count < MaximumWaiting || item == this)
            {
                _waiting.Enqueue(item);
                Monitor.Pulse(_waiting);
            }
        }
    }

    private object Take()
    {
        lock (_waiting)
        {
            while (_waiting.Count == 0)
            {
                Monitor.Wait(_waiting);
            }

            return _waiting.Dequeue();
        }
    }
}
