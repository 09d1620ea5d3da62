using Radio.Devices;
using Radio.Devices.Profiles;
using Radio.Hosting.Payloads;
using Radio.Lab.Exchanges;
using Radio.Lab.Results;
using Radio.Link.Schemes;
using Radio.Loopback;
using Radio.Node;
using Radio.Relay;
using Radio.Schemes;
using Radio.Schemes.Superposition;
using Radio.Theory;

namespace Radio.Lab.Speed;

/// <summary>
/// The highest sample rate that each station holds alone on this computer, under one scheme, in samples per second.
/// </summary>
internal sealed record StationSpeeds(SchemeChoice Scheme, Gains Gains, double AHz, double BHz, double RelayHz)
{
    public const string Room = "loopback-room";

    private const int Seed = 1;
    private const double TrafficSeconds = 0.8;

    // Left out at each end of the traffic, while the pipeline fills and empties.
    private const double EdgeSeconds = 0.12;

    public double this[Station station] => station switch { Station.A => AHz, Station.B => BHz, _ => RelayHz };

    /// <summary>Each scheme at gains that it suits.</summary>
    public static IReadOnlyList<(SchemeChoice Scheme, Gains Gains)> Cases { get; } =
        [.. SchemeRegistry.All.Select(scheme => (SchemeChoice.Of(scheme), scheme.ExampleGains))];

    /// <summary>What a user runs in a room, and the scheme with the most work.</summary>
    public static IReadOnlyList<SchemeChoice> RoomCases { get; } =
        [SchemeChoice.Auto, SchemeChoice.Of(SuperpositionScheme.Instance)];

    /// <summary>
    /// Keeps the samples of a real exchange in memory, and then runs each station on its own. It does the very same
    /// work again, checking every byte, with no medium and no other station beside it.
    /// </summary>
    public static StationSpeeds Measure(
        SchemeChoice scheme, Gains gains, int repeats = 3, CancellationToken cancellation = default)
    {
        Duplex duplex = scheme.Scheme?.NeedsHalfDuplex == true ? Duplex.Half : Duplex.Full;
        return Measure(scheme, new MediumSettings(gains, Seed) { Duplex = duplex }, repeats, cancellation);
    }

    /// <summary>The same with the fading, tones and bursts of the built-in profile of a room, at its gains.</summary>
    public static StationSpeeds MeasureInRoom(SchemeChoice scheme, int repeats = 3) =>
        Measure(scheme, MediumSettings.From(Profile.Parse(BuiltInProfiles.Text(Room), Room)), repeats, default);

    private static StationSpeeds Measure(
        SchemeChoice scheme, MediumSettings medium, int repeats, CancellationToken cancellation)
    {
        MemoryRadio[] radios = new MemoryRadio[3];
        Gains gains = medium.Gains;
        ExchangeSettings settings = new(medium)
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
            new TestTrafficSource(medium.Seed, role),
            new TestTrafficSink(medium.Seed, role),
            cancellation));
        double Relay() => Best(Station.Relay, radio => RelayStation.Run(new RelayOptions(scheme), radio, cancellation));
        return new(scheme, gains, Node(Station.A), Node(Station.B), Relay());
    }
}
