using System.Diagnostics;
using Radio.Loopback.Physics;
using Radio.Loopback.Streams;

namespace Radio.Loopback;

/// <summary>Decides when the next block of air time may pass, in lock-step or by the wall clock.</summary>
internal sealed class Timekeeper(MediumSettings settings, Site[] sites)
{
    private const int RealtimeStepMilliseconds = 2;
    private const int IdleStepMilliseconds = 10;
    private const int JamCheckMilliseconds = 250;
    private const double JamSeconds = 2;

    // With a station missing, lock-step runs free for this much air time and then no faster than the wall clock.
    private const double FreeSecondsWhileShort = 1;

    private readonly long _createdAt = Stopwatch.GetTimestamp();
    private double _wallSeconds;
    private double _lastProgressSeconds;
    private long _lastAirSample;
    private int _present;
    private bool _begun;

    // The wall clock's reading at air time zero, while the wall clock sets the pace.
    private double? _epochSeconds;

    /// <summary>How far the air time has been behind the wall clock, at worst, in real time.</summary>
    public double WorstLagSeconds { get; private set; }

    /// <summary>How long to sleep when no block may pass. Stations cut the sleep short in lock-step.</summary>
    public int SleepMilliseconds =>
        !_begun || _present == 0 ? Timeout.Infinite
        : settings.Realtime ? RealtimeStepMilliseconds
        : _epochSeconds is null ? JamCheckMilliseconds : IdleStepMilliseconds;

    /// <summary>Reads the wall clock and counts the stations, before a batch of blocks.</summary>
    public void Look(long airSample)
    {
        _wallSeconds = Stopwatch.GetElapsedTime(_createdAt).TotalSeconds;
        _present = 0;
        foreach (Site site in sites)
        {
            _present += site.IsOccupied ? 1 : 0;
        }

        // In lock-step a station that has come and gone counts too, or it would block the rest for ever.
        _begun |= settings.Realtime || Array.TrueForAll(sites, static site => site.Port is not null);
        double airSeconds = airSample / settings.BoardRateHz;
        if (!_begun || _present == 0 || (_present == sites.Length && !settings.Realtime))
        {
            _epochSeconds = null;
        }
        else
        {
            _epochSeconds ??= _wallSeconds - airSeconds - (settings.Realtime ? 0 : FreeSecondsWhileShort);
        }

        if (!settings.Realtime)
        {
            BreakJams(airSample);
        }
        else if (_epochSeconds is { } epoch)
        {
            WorstLagSeconds = Math.Max(WorstLagSeconds, _wallSeconds - epoch - airSeconds);
        }
    }

    public bool MayReach(long airSample)
    {
        bool aheadOfWallClock = airSample > (_wallSeconds - _epochSeconds) * settings.BoardRateHz;
        if (!_begun || _present == 0 || aheadOfWallClock)
        {
            return false;
        }

        foreach (Site site in sites)
        {
            if (site.Port is { Left: false } port && MustWaitFor(site, port, airSample))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Notes, after a batch of blocks, what each station has been offered.</summary>
    public void Offered(long airSample, int newSamples)
    {
        if (!settings.Realtime)
        {
            return;
        }

        double seconds = Stopwatch.GetElapsedTime(_createdAt).TotalSeconds;
        foreach (Site site in sites)
        {
            // What the connection's thread has left lying from earlier batches has not been offered.
            int held = site.Port is { Left: false, Transport.WaitsForStation: false } port ? port.Receive.Count : 0;
            site.Deadline?.Offer(seconds, airSample - Math.Max(0, held - newSamples));
        }
    }

    private bool MustWaitFor(Site site, Port port, long airSample)
    {
        if (!settings.Realtime)
        {
            return !site.CanSendUntil(airSample) || !port.HasRoomForBlock;
        }

        bool notYetDue = airSample - Air.BlockSamples > site.Deadline!.DueAirSample;
        return !site.CanSendUntil(airSample) && (notYetDue || port.Transport is { HoldsWrites: true });
    }

    private void BreakJams(long airSample)
    {
        if (airSample != _lastAirSample)
        {
            _lastAirSample = airSample;
            _lastProgressSeconds = _wallSeconds;
        }
        else if (_begun && _wallSeconds - _lastProgressSeconds > JamSeconds)
        {
            Array.ForEach(sites, static site => site.Port!.BreakJam());
        }
    }
}
