using Radio.Devices;
using Radio.Hosting.Payloads;
using Radio.Lab.Exchanges;
using Radio.Lab.Results;
using Radio.Link.Schemes;
using Radio.Loopback;
using Radio.Node;
using Radio.Relay;
using Radio.Schemes;
using Radio.Theory;

namespace Radio.Lab.Speed;

/// <summary>
/// The highest sample rate that each station holds alone on this computer, under one scheme, in samples per second.
/// </summary>
internal sealed record StationSpeeds(SchemeChoice Scheme, Gains Gains, double AHz, double BHz, double RelayHz)
{
    private const int Seed = 1;
    private const double TrafficSeconds = 0.8;

    // Left out at each end of the traffic, while the pipeline fills and empties.
    private const double EdgeSeconds = 0.12;

    public double this[Station station] => station switch { Station.A => AHz, Station.B => BHz, _ => RelayHz };

    /// <summary>Each scheme at gains that it suits.</summary>
    public static IReadOnlyList<(SchemeChoice Scheme, Gains Gains)> Cases { get; } =
        [.. SchemeRegistry.All.Select(scheme => (SchemeChoice.Of(scheme), scheme.ExampleGains))];

    /// <summary>
    /// Keeps the samples of a real exchange in memory, and then runs each station on its own. It does the very same
    /// work again, checking every byte, with no medium and no other station beside it.
    /// </summary>
    public static StationSpeeds Measure(
        SchemeChoice scheme, Gains gains, int repeats = 3, CancellationToken cancellation = default)
    {
        MemoryRadio[] radios = new MemoryRadio[3];
        Duplex duplex = scheme.Scheme?.NeedsHalfDuplex == true ? Duplex.Half : Duplex.Full;
        ExchangeSettings settings = new(new MediumSettings(gains, Seed) { Duplex = duplex })
        {
            Scheme = scheme,
            Seconds = TrafficSeconds,
            WrapRadio = (station, radio) => radios[(int)station] = new(radio),
        };
        RunResult exchange = Exchange.Run(settings, cancellation);
        double upSeconds = exchange.LinkUpSeconds
            ?? throw new RunFailedException($"No link at {gains} dB: {exchange.Failure}");
        long first = (long)((upSeconds + EdgeSeconds) * settings.Medium.SampleRateHz);
        long last = (long)((upSeconds + TrafficSeconds) * settings.Medium.SampleRateHz);

        double Best(Station station, Action<IRadio> run) =>
            Enumerable.Range(0, repeats).Max(_ => radios[(int)station].Time(run, first, last));
        double Node(Station role) => Best(role, radio => NodeStation.Run(
            new NodeOptions(role) { SendSeconds = TrafficSeconds },
            radio,
            new TestTrafficSource(Seed, role),
            new TestTrafficSink(Seed, role),
            cancellation));
        double Relay() => Best(Station.Relay, radio => RelayStation.Run(new RelayOptions(scheme), radio, cancellation));
        return new(scheme, gains, Node(Station.A), Node(Station.B), Relay());
    }
}
