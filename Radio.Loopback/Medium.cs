using Radio.Devices;
using Radio.Devices.Profiles;
using Radio.Link;
using Radio.Link.Frames;
using Radio.Loopback.Physics;
using Radio.Loopback.Streams;
using Radio.Theory;

namespace Radio.Loopback;

/// <summary>
/// The paper's Gaussian channel, offered as three radios. One thread at a time moves the air time on: its own, or
/// that of a connection which has just brought the samples that it was waiting for.
/// </summary>
internal sealed class Medium : IDisposable
{
    public const string StoppedMessage = "The loopback medium has stopped. Start it again, and then the stations.";

    private const int LatestStartSamples = 40_000;
    private const int BlocksPerBatch = 64;

    private readonly TaskCompletionSource _completion = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Doorbell _doorbell = new();
    private readonly Lock _gate = new();
    private readonly Lock _running = new();
    private readonly Port?[] _newest = new Port?[3];
    private readonly int[] _attachments = new int[3];
    private readonly Air _air;
    private readonly Site[] _sites;
    private readonly Timekeeper _timekeeper;
    private readonly FaultSchedule _faults;
    private readonly Thread _thread;
    private Gains _gains;
    private volatile string? _stoppedBecause;
    private int _sleepMilliseconds;
    private long _airSamples;
    private long _droppedByEarlierPorts;

    public Medium(MediumSettings settings)
    {
        Settings = settings;
        _gains = settings.Gains;
        _air = new Air(settings);
        _sites = [.. Enum.GetValues<Station>().Select(SiteOf)];
        _timekeeper = new Timekeeper(settings, _sites);
        _faults = new FaultSchedule(settings.Bench, settings.Seed);
        _thread = new Thread(Run) { Name = "Loopback medium", IsBackground = true };
        _thread.Start();
    }

    /// <summary>The settings that it started with.</summary>
    public MediumSettings Settings { get; }

    /// <summary>The gains now, before any step or fading that the profile adds.</summary>
    public Gains Gains
    {
        get
        {
            lock (_gate)
            {
                return _gains;
            }
        }
    }

    /// <summary>Ends when the medium is disposed, or faults with <see cref="Failure"/>.</summary>
    public Task Completion => _completion.Task;

    /// <summary>Why the medium stopped the run, if it did. Every radio then throws the same message.</summary>
    public RunFailedException? Failure { get; private set; }

    public double AirSeconds => Volatile.Read(ref _airSamples) / Settings.BoardRateHz;

    /// <summary>In real time, the furthest that the medium has been behind the wall clock.</summary>
    public double WorstLagSeconds => _timekeeper.WorstLagSeconds;

    /// <summary>Samples that all stations together have lost to lateness, full buffers and reported faults.</summary>
    public long DroppedSamples
    {
        get
        {
            lock (_gate)
            {
                return _droppedByEarlierPorts + _newest.Sum(port => port?.Counters.DroppedSamples ?? 0);
            }
        }
    }

    /// <summary>A radio for a station in this process. Disposing it frees the station's place.</summary>
    public IRadio Attach(Station station) => Attach(station, _ => { });

    /// <summary>The same, with somewhere for the front end's warnings to go.</summary>
    public IRadio Attach(Station station, Action<string> warn) =>
        LoopbackRadio.Finish(new PortRadio(OpenPort(station)), Settings.ConverterFor(station), warn);

    /// <summary>Changes the gains, from any thread. Samples that stations have yet to read keep the old ones.</summary>
    public void SetGains(Gains value)
    {
        if (value.HasDirectLink && !Settings.InBand)
        {
            throw new BadInputException(
                "This run has two frequencies, so the nodes cannot hear each other. " +
                "Give four gains, or start again with six.");
        }

        lock (_gate)
        {
            _gains = value;
        }
    }

    /// <summary>The bound of the channel as it was between two times on the nodes' clocks.</summary>
    public RatePair ChannelCutSet(double fromSeconds, double untilSeconds, RatePair? ratio = null)
    {
        double startSeconds;
        lock (_gate)
        {
            long start = Math.Max(_sites[(int)Station.A].AdmittedAtSample, _sites[(int)Station.B].AdmittedAtSample);
            startSeconds = start / Settings.BoardRateHz;
        }

        return new ChannelBound(Settings, startSeconds + fromSeconds, startSeconds + untilSeconds).CutSet(ratio);
    }

    public void Dispose()
    {
        Stop(StoppedMessage);
        _thread.Join();
        using Lock.Scope noneRuns = _running.EnterScope();
        _completion.TrySetResult();
    }

    /// <param name="station">Who attaches.</param>
    /// <param name="lendsThread">The thread that writes to the port has time to run the medium.</param>
    internal Port OpenPort(Station station, bool lendsThread = false)
    {
        lock (_gate)
        {
            if (_stoppedBecause is not null)
            {
                throw new RunFailedException(_stoppedBecause);
            }

            int index = (int)station;
            if (_newest[index] is { Left: false })
            {
                throw new BadInputException(
                    $"The loopback medium already has {station.Title()}. " +
                    "Stop that station first, or give this one another role.");
            }

            _droppedByEarlierPorts += _newest[index]?.Counters.DroppedSamples ?? 0;
            int attachment = (_sites.Length * _attachments[index]++) + index;
            var random = new SeededRandom(Settings.Seed, Draw.StartTime, attachment);
            int startTicks = random.NextBelow(LatestStartSamples) * Settings.Oversample;
            Action afterWrite = lendsThread && !Settings.Realtime ? RunHere : _doorbell.Ring;
            var port = new Port(Settings, station, startTicks, _doorbell.Ring, afterWrite);
            _newest[index] = port;
            _doorbell.Ring();
            return port;
        }
    }

    private Site SiteOf(Station station)
    {
        FrameLayout layout = new(AirInterface.Newest.In(Settings.Duplex), Settings.InBand);
        var meter = PowerMeter.For(station, layout, Settings.Oversample);
        return new Site(_air.Transmitters[(int)station], _air.Receivers[(int)station], meter);
    }

    private void Run()
    {
        while (_stoppedBecause is null)
        {
            _doorbell.Wait(RunUntilHeldUp());
        }
    }

    // The samples are then still in the cache, and no thread has to be woken. The medium's own thread is needed only
    // if it must sleep for another time than it does.
    private void RunHere()
    {
        int asleepFor = Volatile.Read(ref _sleepMilliseconds);
        if (RunUntilHeldUp() != asleepFor)
        {
            _doorbell.Ring();
        }
    }

    /// <returns>The milliseconds after which to look again.</returns>
    private int RunUntilHeldUp()
    {
        using Lock.Scope scope = _running.EnterScope();
        try
        {
            for (int blocks = BlocksPerBatch; blocks == BlocksPerBatch && _stoppedBecause is null;)
            {
                blocks = RunBatch();
            }
        }
        catch (Exception error)
        {
            Failure = error as RunFailedException
                ?? new RunFailedException($"The loopback medium failed: {error.Message}", error);
            _completion.TrySetException(Failure);
            Stop(Failure.Message);
        }

        return _sleepMilliseconds = _timekeeper.SleepMilliseconds;
    }

    private int RunBatch()
    {
        lock (_gate)
        {
            _air.SetGains(_gains);
            for (int i = 0; i < _sites.Length; i++)
            {
                _sites[i].Admit(_newest[i], _airSamples);
            }
        }

        _timekeeper.Look(_airSamples);
        int blocks = 0;
        for (; blocks < BlocksPerBatch && _timekeeper.MayReach(_airSamples + Air.BlockSamples); blocks++)
        {
            RunBlock(_airSamples + Air.BlockSamples);
        }

        _timekeeper.Offered(_airSamples, blocks * Air.BlockSamples);
        for (int i = 0; i < _sites.Length && blocks > 0; i++)
        {
            _sites[i].Port?.WakeStation();
        }

        return blocks;
    }

    private void RunBlock(long end)
    {
        foreach (Site site in _sites)
        {
            site.SendUntil(end);
        }

        foreach (Site site in _sites)
        {
            site.ReceiveUntil(end);
        }

        _air.BeginBlock(end);
        Volatile.Write(ref _airSamples, end);
        while (_faults.TryTake(AirSeconds, out LoopbackFault fault))
        {
            if (_sites[(int)fault.Station].Port is { Spent: false } port)
            {
                port.Strike(fault.Kind, int.CreateSaturating((long)fault.Samples * Settings.Oversample));
            }
        }
    }

    private void Stop(string reason)
    {
        lock (_gate)
        {
            _stoppedBecause ??= reason;
            foreach (Port? port in _newest)
            {
                port?.Leave(_stoppedBecause);
            }
        }

        _doorbell.Ring();
    }
}
