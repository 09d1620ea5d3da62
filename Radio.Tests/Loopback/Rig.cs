using System.Numerics;
using System.Runtime.InteropServices;
using Radio.Devices;
using Radio.Devices.Soapy.Streaming;
using Radio.Dsp;
using Radio.Link.Control;
using Radio.Loopback;
using Radio.Loopback.Streams;
using Radio.Theory;

namespace Radio.Tests.Loopback;

/// <summary>What one scripted station received. Samples stand at their numbers, with zeros in known gaps.</summary>
internal sealed record Heard(Complex32[] Samples, List<RadioRead> Jumps, RadioCounters Counters)
{
    public byte[] Bytes => MemoryMarshal.AsBytes(Samples.AsSpan()).ToArray();

    /// <summary>The complex amplitude of a tone in a stretch of the samples.</summary>
    public Complex Tone(double cyclesPerSample, int first, int count)
    {
        Complex sum = 0;
        for (int n = first; n < first + count; n++)
        {
            sum += Samples[n].Wide * Complex.FromPolarCoordinates(1, -Math.Tau * cyclesPerSample * n);
        }

        return sum / count;
    }

    public double Power(int first, int count) => Samples.Skip(first).Take(count).Average(x => (double)x.Power);

    /// <summary>The numbers of the samples that are stronger than a power.</summary>
    public int[] Above(double power) => [.. Enumerable.Range(0, Samples.Length).Where(n => Samples[n].Power > power)];
}

/// <summary>Three scripted stations that keep their lead as real ones do, each on a thread of its own.</summary>
internal sealed record Rig(MediumSettings Settings, int Samples)
{
    /// <summary>By this sample of any receiver, all three stations have started.</summary>
    public const int Settled = 41_000;

    public static readonly Station[] Stations = Enum.GetValues<Station>();

    /// <summary>Gains at which the noise is too weak to matter.</summary>
    public static readonly Gains Loud = new(90, 90, 90, 90);

    public Func<long, Complex32>? A { get; init; }

    public Func<long, Complex32>? B { get; init; }

    public Func<long, Complex32>? Relay { get; init; }

    /// <summary>Seeds random sizes of reads and writes; null reads blocks of 4096.</summary>
    public int? Ragged { get; init; }

    /// <summary>Each station starts a new burst before the write that begins at this sample.</summary>
    public long? RestartAt { get; init; }

    /// <summary>How a station gets its radio. By default it has no receive gain or converter.</summary>
    public Func<Medium, Station, IRadio> Open { get; init; } = Antenna;

    public static IRadio Antenna(Medium medium, Station station) => new PortRadio(medium.OpenPort(station));

    public static IRadio Connect(MediumServer server, Station station, double sampleRateHz = 2e6) =>
        LoopbackRadio.Connect(sampleRateHz, station, server.Port, _ => { }, Watchdog());

    /// <summary>The amplitude of a path, from the definition of its gain.</summary>
    public static double Amplitude(double gainDb) => Math.Sqrt(Math.Pow(10, gainDb / 10) * 208 / 256);

    public static Func<long, Complex32> Tone(double cyclesPerSample, float amplitude = 1) =>
        n => Complex32.Phasor(Math.Tau * cyclesPerSample * n) * amplitude;

    public static Func<long, Complex32> Clicks(params long[] at) => n => new(at.Contains(n) ? 1 : 0, 0);

    /// <summary>Ends a test that would otherwise hang.</summary>
    public static CancellationToken Watchdog() => new CancellationTokenSource(TimeSpan.FromMinutes(1)).Token;

    public static long ReadUntil(IRadio radio, long sample)
    {
        var block = new Complex32[4096];
        CancellationToken watchdog = Watchdog();
        RadioRead read;
        do
        {
            read = radio.Read(block, watchdog);
        }
        while (read.FirstSample < sample);
        return read.FirstSample;
    }

    public static Task<T> Spawn<T>(Func<T> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    public static T[] Together<T>(Func<Station, T> station) =>
        Task.WhenAll(Stations.Select(s => Spawn(() => station(s)))).GetAwaiter().GetResult();

    public (Heard A, Heard B, Heard Relay) Run()
    {
        using var medium = new Medium(Settings);
        return Run(medium);
    }

    public (Heard A, Heard B, Heard Relay) Run(Medium medium)
    {
        Heard[] heard = Together(station =>
        {
            using IRadio radio = Open(medium, station);
            return Play(radio, station);
        });
        return (heard[0], heard[1], heard[2]);
    }

    public Heard Play(IRadio radio, Station station)
    {
        Func<long, Complex32>? signal = station switch { Station.A => A, Station.B => B, _ => Relay };
        Random? sizes = Ragged is { } seed ? new Random(seed + (int)station) : null;
        CancellationToken watchdog = Watchdog();
        var samples = new Complex32[Samples];
        var block = new Complex32[40_000];
        List<RadioRead> jumps = [];
        for (long read = 0, written = 0; read < Samples;)
        {
            while (written < read + radio.Info.LeadSamples)
            {
                Span<Complex32> next = block.AsSpan(0, sizes?.Next(1, block.Length) ?? 4096);
                for (int i = 0; i < next.Length; i++)
                {
                    next[i] = signal is null || written + i >= Samples + 45_000 ? default : signal(written + i);
                }

                if (written == RestartAt)
                {
                    radio.RestartTransmission();
                }

                radio.Write(next, written, watchdog);
                written += next.Length;
            }

            int wanted = (int)Math.Min(sizes?.Next(1, 9000) ?? 4096, Samples - read);
            RadioRead got = radio.Read(block.AsSpan(0, wanted), watchdog);
            if (got.FirstSample != read || got.AfterUnknownGap)
            {
                jumps.Add(got with { Count = 0 });
            }

            read = got.FirstSample + got.Count;
            if (read <= Samples)
            {
                block.AsSpan(0, got.Count).CopyTo(samples.AsSpan((int)got.FirstSample));
            }
        }

        return new Heard(samples, jumps, radio.Counters);
    }
}
