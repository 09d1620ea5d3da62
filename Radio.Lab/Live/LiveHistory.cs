using Radio.Hosting;
using Radio.Hosting.Events;
using Radio.Hosting.Reporting;
using Radio.Link.Delivery;
using Radio.Loopback.Physics;
using Radio.Theory;

namespace Radio.Lab.Live;

/// <summary>The newest picture from each station, the last minute or so of rates, and the last few messages.</summary>
internal sealed class LiveHistory(double sampleRateHz, TimeProvider clock)
{
    public const int MaximumPoints = 300;
    public const int MaximumMessages = 8;

    /// <summary>
    /// Stations speak four times a second. What is older than this is no longer a measurement of now.
    /// </summary>
    public static readonly TimeSpan Lifetime = TimeSpan.FromSeconds(2);

    private const double PointSpacingSeconds = 0.2;

    private static readonly Station[] LeftToRight = [Station.A, Station.Relay, Station.B];

    // Who hears h1 to h6.
    private static readonly Station[] Listeners =
        [Station.Relay, Station.Relay, Station.A, Station.B, Station.A, Station.B];

    private readonly Lock _gate = new();
    private readonly Dated<StationReport>?[] _reports = new Dated<StationReport>?[3];
    private readonly Dated<SignalView>?[] _signals = new Dated<SignalView>?[3];
    private readonly Queue<string> _messages = [];
    private readonly Trace _ab = new(Station.B, rates => rates.Ab);
    private readonly Trace _ba = new(Station.A, rates => rates.Ba);

    public void Add(Station station, StationEvent told, Gains? trueGains)
    {
        lock (_gate)
        {
            if (told.Signals is { } signals)
            {
                _signals[(int)station] = new(signals, clock.GetTimestamp());
            }

            if (told.Message is { } message)
            {
                Push(_messages, $"{station.Name()}: {message}", MaximumMessages);
            }

            if (told.Report is { } report)
            {
                _reports[(int)station] = new(report, clock.GetTimestamp());
                AddRatePoints(report, trueGains ?? GainsOf(MeasuredGainsDb()));
            }
        }
    }

    public LiveState State(Gains? trueGains)
    {
        lock (_gate)
        {
            double?[] measured = MeasuredGainsDb();
            return new LiveState(
                sampleRateHz,
                trueGains is { } gains ? ListOf(gains) : null,
                measured,
                Fresh(BestInformed())?.Plan,
                [.. _ab.Points],
                [.. _ba.Points],
                [.. LeftToRight.Select(station => ViewOf(station, measured)).OfType<StationView>()],
                [.. _messages]);
        }
    }

    private static double[] ListOf(Gains gains)
    {
        double?[] db = [gains.H1Db, gains.H2Db, gains.H3Db, gains.H4Db, gains.H5Db, gains.H6Db];
        return [.. db.OfType<double>()];
    }

    private static Gains? GainsOf(double?[] db) => db is [double h1, double h2, double h3, double h4, ..]
        ? new Gains(h1, h2, h3, h4, db.ElementAtOrDefault(4), db.ElementAtOrDefault(5))
        : null;

    // Only the receiver can measure a direction. Without it, another station still knows the plan and the gains.
    private void AddRatePoints(StationReport report, Gains? gains)
    {
        foreach (Trace trace in (Trace[])[_ab, _ba])
        {
            if (report.Station == trace.Receiver || _reports[(int)trace.Receiver] is null)
            {
                trace.Add(report, gains);
            }
        }
    }

    private Dated<StationReport>? BestInformed() => _reports.LastOrDefault(report => report is not null);

    // A link's listener is the first to know that it is no longer heard. The others only pass its word on.
    private double?[] MeasuredGainsDb()
    {
        double? GainDb(int link)
        {
            Dated<StationReport>? witness = _reports[(int)Listeners[link]] ?? BestInformed();
            return Fresh(witness)?.MeasuredGainsDb.ElementAtOrDefault(link);
        }

        return [.. Enumerable.Range(0, BestInformed()?.Value.MeasuredGainsDb.Count ?? 0).Select(GainDb)];
    }

    private StationView? ViewOf(Station station, double?[] measuredGainsDb)
    {
        bool IsHeard(ChannelView channel) =>
            measuredGainsDb.Where((db, link) => db is not null && channel.Link == $"h{link + 1}").Any();

        SignalView? signals = Fresh(_signals[(int)station]);
        signals = signals is null ? null : signals with { Channels = Array.FindAll(signals.Channels, IsHeard) };
        return _reports[(int)station] is { } report ? new StationView(report.Value, signals) : null;
    }

    private T? Fresh<T>(Dated<T>? dated)
        where T : class => dated is not null && clock.GetElapsedTime(dated.Timestamp) < Lifetime ? dated.Value : null;

    private static void Push<T>(Queue<T> queue, T item, int limit)
    {
        queue.Enqueue(item);
        if (queue.Count > limit)
        {
            queue.Dequeue();
        }
    }

    private sealed record Dated<T>(T Value, long Timestamp);

    private sealed class Trace(Station receiver, Func<RatePair, double> direction)
    {
        // A slot is counted only once its failed blocks are finished, so counts come in lumps of a round trip or more.
        private const double RateSpanSeconds = 2;

        private readonly Queue<(double Seconds, TrafficReport Traffic)> _recent = [];
        private TrafficReport _beforeSpan = new();
        private double _lastSeconds = double.NegativeInfinity;

        public Station Receiver => receiver;

        public Queue<RatePoint> Points { get; } = [];

        public void Add(StationReport report, Gains? gains)
        {
            if (report.RadioSeconds < _lastSeconds + PointSpacingSeconds)
            {
                return;
            }

            _lastSeconds = report.RadioSeconds;
            double? rate = report.Station == receiver && report.Received is { } traffic ? RecentRate(traffic) : null;
            RatePair? plannedRates = report.Plan is { } plan ? new(plan.PlannedRateAb, plan.PlannedRateBa) : null;
            double? planned = plannedRates is { } rates ? direction(rates) : null;
            double? At(Func<Gains, RatePair> formula) => gains is { } known ? direction(formula(known)) : null;
            var ideal = IdealRates.In(report.Duplex);
            Push(Points, new RatePoint(_lastSeconds, rate, planned, At(ideal.Paper), At(ideal.CutSet)), MaximumPoints);
        }

        private double? RecentRate(TrafficReport traffic)
        {
            _recent.Enqueue((_lastSeconds, traffic));
            while (_recent.Peek().Seconds <= _lastSeconds - RateSpanSeconds)
            {
                _beforeSpan = _recent.Dequeue().Traffic;
            }

            double cells = traffic.DataCells - _beforeSpan.DataCells;
            return cells > 0 ? 8 * (traffic.Bytes - _beforeSpan.Bytes) / cells : null;
        }
    }
}
