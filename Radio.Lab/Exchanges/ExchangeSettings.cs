using Radio.Devices;
using Radio.Hosting.Reporting;
using Radio.Lab.Results;
using Radio.Link.Delivery;
using Radio.Link.Schemes;
using Radio.Loopback;
using Radio.Schemes;
using Radio.Theory;

namespace Radio.Lab.Exchanges;

/// <summary>One exchange within this process.</summary>
/// <param name="Medium">The channel. Its seed also fixes the test traffic.</param>
internal sealed record ExchangeSettings(MediumSettings Medium)
{
    public const double DefaultSeconds = 0.5;

    public ExchangeSettings(Gains gains, long seed = 1)
        : this(new MediumSettings(gains, seed))
    {
    }

    public SchemeChoice Scheme { get; init; } = SchemeChoice.Auto;

    public double? Weight { get; init; }

    /// <summary>How long a node with no source of its own sends test traffic, in air time from link-up.</summary>
    public double Seconds { get; init; } = DefaultSeconds;

    public double GiveUpSeconds { get; init; } = 3;

    /// <summary>The air time at which an exchange that has not ended counts as failed. It leaves the nodes time to give up first.</summary>
    public double LimitSeconds => (2 * Seconds) + (12 * GiveUpSeconds) + (A.Source is null && B.Source is null ? 5 : 600);

    public bool ParallelDecoding { get; init; } = true;

    public NodeHooks A { get; init; } = new();

    public NodeHooks B { get; init; } = new();

    public IStationObserver? RelayObserver { get; init; }

    /// <summary>Puts something between a station and its radio, such as a recorder or a fault.</summary>
    public Func<Station, IRadio, IRadio>? WrapRadio { get; init; }

    public RunSettings ToRunSettings() => new()
    {
        Scheme = Scheme,
        Weight = Weight,
        Seconds = A.Source is null || B.Source is null ? Seconds : null,
        SampleRate = Medium.SampleRateHz,
        Realtime = Medium.Realtime,
    };
}

/// <summary>What to connect to one node.</summary>
/// <param name="Source">Sent to its end. Null sends test traffic.</param>
/// <param name="Sink">Null checks the far node's test traffic, or discards what its source sent.</param>
/// <param name="Observer">Watches the node.</param>
internal sealed record NodeHooks(IPayloadSource? Source = null, IPayloadSink? Sink = null, IStationObserver? Observer = null);
