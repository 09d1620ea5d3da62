using Radio.Devices;
using Radio.Devices.Profiles;
using Radio.Loopback.Physics;
using Radio.Loopback.Streams;
using Radio.Theory;

namespace Radio.Loopback;

/// <summary>The paper's Gaussian channel, offered as three radios. One thread of its own moves the air time on.</summary>
internal sealed class Medium : IDisposable
{
    public const string StoppedMessage = "The loopback medium has stopped. Start it again, and then the stations.";

    private const int LatestStartSamples = 40_000;
    private const int BlocksPerBatch = 64;

    private readonly TaskCompletionSource completion = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Doorbell doorbell = new();
    private readonly Lock gate = new();
    private readonly Port?[] newest = new Port?[3];
    private readonly int[] attachments = new int[3];
    private readonly Air air;
    private readonly Site[] sites;
    private readonly Timekeeper timekeeper;
    private readonly FaultSchedule faults;
    private readonly Thread thread;
    private Gains gains;
    private volatile string? stoppedBecause;
    private long airSamples;
    private long droppedByEarlierPorts;

    public Medium(MediumSettings settings)
    {
        (Settings, gains) = (settings, settings.Gains);
        air = new Air(settings);
        sites = [.. Enum.GetValues<Station>().Select(s => new Site(s, air.Transmitters[(int)s], air.Receivers[(int)s]))];
        timekeeper = new Timekeeper(settings, sites);
        faults = new FaultSchedule(settings.Bench, settings.Seed);
        thread = new Thread(Run) { Name = "Loopback medium", IsBackground = true };
        thread.Start();
    }

    /// <summary>The settings that it started with.</summary>
    public MediumSettings Settings { get; }

    /// <summary>The gains now, before any step or fading that the profile adds.</summary>
    public Gains Gains
    {
        get
        {
            lock (gate)
            {
                return gains;
            }
        }
    }

    /// <summary>Ends when the medium is disposed, or faults with <see cref="Failure"/>.</summary>
    public Task Completion => completion.Task;

    /// <summary>Why the medium stopped the run, if it did. Every radio then throws the same message.</summary>
    public RunFailedException? Failure { get; private set; }

    public double AirSeconds => Volatile.Read(ref airSamples) / Settings.SampleRateHz;

    /// <summary>In real time, the furthest that the medium has been behind the wall clock.</summary>
    public double WorstLagSeconds => timekeeper.WorstLagSeconds;

    /// <summary>Samples that all stations together have lost to lateness, full buffers and reported faults.</summary>
    public long DroppedSamples
    {
        get
        {
            lock (gate)
            {
                return droppedByEarlierPorts + newest.Sum(port => port?.Counters.DroppedSamples ?? 0);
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
            throw new BadInputException("This run has two frequencies, so the nodes cannot hear each other. Give four gains, or start again with six.");
        }

        lock (gate)
        {
            gains = value;
        }
    }

    public void Dispose()
    {
        Stop(StoppedMessage);
        thread.Join();
        completion.TrySetResult();
    }

    internal Port OpenPort(Station station)
    {
        lock (gate)
        {
            if (stoppedBecause is not null)
            {
                throw new RunFailedException(stoppedBecause);
            }

            int index = (int)station;
            if (newest[index] is { Left: false })
            {
                throw new BadInputException($"The loopback medium already has {station.Title()}. Stop that station first, or give this one another role.");
            }

            droppedByEarlierPorts += newest[index]?.Counters.DroppedSamples ?? 0;
            var random = new SeededRandom(Settings.Seed, Draw.StartTime, (sites.Length * attachments[index]++) + index);
            var port = new Port(Settings, station, random.NextBelow(LatestStartSamples), doorbell.Ring);
            newest[index] = port;
            doorbell.Ring();
            return port;
        }
    }

    private void Run()
    {
        try
        {
            while (stoppedBecause is null)
            {
                if (RunBatch() < BlocksPerBatch)
                {
                    doorbell.Wait(timekeeper.SleepMilliseconds);
                }
            }
        }
        catch (Exception error)
        {
            Failure = error as RunFailedException ?? new RunFailedException($"The loopback medium failed: {error.Message}", error);
            completion.TrySetException(Failure);
            Stop(Failure.Message);
        }
    }

    private int RunBatch()
    {
        lock (gate)
        {
            air.SetGains(gains);
            for (int i = 0; i < sites.Length; i++)
            {
                sites[i].Admit(newest[i], airSamples);
            }
        }

        timekeeper.Look(airSamples);
        int blocks = 0;
        for (; blocks < BlocksPerBatch && timekeeper.MayReach(airSamples + Air.BlockSamples); blocks++)
        {
            RunBlock(airSamples + Air.BlockSamples);
        }

        timekeeper.Offered(airSamples, blocks * Air.BlockSamples);
        for (int i = 0; i < sites.Length && blocks > 0; i++)
        {
            sites[i].Port?.Receive.WakeStation();
            sites[i].Port?.Transmit.WakeStation();
        }

        return blocks;
    }

    private void RunBlock(long end)
    {
        foreach (Site site in sites)
        {
            site.SendUntil(end);
        }

        foreach (Site site in sites)
        {
            site.ReceiveUntil(end);
        }

        Volatile.Write(ref airSamples, end);
        while (faults.TryTake(AirSeconds, out LoopbackFault fault))
        {
            if (sites[(int)fault.Station].Port is { Spent: false } port)
            {
                port.Strike(fault.Kind, fault.Samples);
            }
        }
    }

    private void Stop(string reason)
    {
        lock (gate)
        {
            stoppedBecause ??= reason;
            foreach (Port? port in newest)
            {
                port?.Leave(stoppedBecause);
            }
        }

        doorbell.Ring();
    }
}
