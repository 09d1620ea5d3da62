using Radio.Hosting;
using Radio.Hosting.Events;
using Radio.Hosting.Reporting;
using Radio.Link.Delivery;
using Radio.Loopback.Physics;
using Radio.Theory;

namespace Radio.Lab.Live;

/// <summary>The newest picture from each station, the last minute or so of rates, and the last few messages.</summary>
internal sealed class LiveHistory(double sampleRateHz)
{
    public const int MaximumPoints = 300;
    public const int MaximumMessages = 8;

    private const double PointSpacingSeconds = 0.2;

    private static readonly Station[] LeftToRight = [Station.A, Station.Relay, Station.B];

    private readonly Lock _gate = new();
    private readonly StationReport?[] _reports = new StationReport?[3];
    private readonly SignalView?[] _signals = new SignalView?[3];
    private readonly Queue<string> _messages = [];
    private readonly Trace _ab = new(Station.B, rates => rates.Ab);
    private readonly Trace _ba = new(Station.A, rates => rates.Ba);

    public void Add(Station station, StationEvent told, Gains? trueGains)
    {
        lock (_gate)
        {
            _signals[(int)station] = told.Signals ?? _signals[(int)station];
            if (told.Message is { } message)
            {
                Push(_messages, $"{station.Name()}: {message}", MaximumMessages);
            }

            if (told.Report is { } report)
            {
                _reports[(int)station] = report;
                Gains? gains = trueGains ?? GainsOf(report.MeasuredGainsDb);
                foreach (Trace trace in (Trace[])[_ab, _ba])
                {
                    // Only the receiver can measure a direction. Without it, another station still knows the plan and the gains.
                    if (station == trace.Receiver || _reports[(int)trace.Receiver] is null)
                    {
                        trace.Add(report, gains);
                    }
                }
            }
        }
    }

    public LiveState State(Gains? trueGains)
    {
        lock (_gate)
        {
            StationReport? bestInformed = _reports.LastOrDefault(report => report is not null);
            return new LiveState(
                sampleRateHz,
                trueGains is { } gains ? [.. new[] { gains.H1Db, gains.H2Db, gains.H3Db, gains.H4Db, gains.H5Db, gains.H6Db }.OfType<double>()] : null,
                bestInformed?.MeasuredGainsDb ?? [],
                bestInformed?.Plan,
                [.. _ab.Points],
                [.. _ba.Points],
                [.. LeftToRight.Where(station => _reports[(int)station] is not null).Select(station => new StationView(_reports[(int)station]!, _signals[(int)station]))],
                [.. _messages]);
        }
    }

    private static Gains? GainsOf(IReadOnlyList<double?> db) =>
        db is [double h1, double h2, double h3, double h4, ..] ? new Gains(h1, h2, h3, h4, db.ElementAtOrDefault(4), db.ElementAtOrDefault(5)) : null;

    private static void Push<T>(Queue<T> queue, T item, int limit)
    {
        queue.Enqueue(item);
        if (queue.Count > limit)
        {
            queue.Dequeue();
        }
    }

    private sealed class Trace(Station receiver, Func<RatePair, double> direction)
    {
        private TrafficReport _counted = new();
        private double _lastSeconds = double.NegativeInfinity;

        public Station Receiver => receiver;

        public Queue<RatePoint> Points { get; } = [];

        public void Add(StationReport report, Gains? gains)
        {
            if (report.RadioSeconds < _lastSeconds + PointSpacingSeconds)
            {
                return;
            }

            double? rate = null;
            if (report.Station == receiver && report.Received is { } traffic && traffic.DataCells > _counted.DataCells)
            {
                rate = 8 * (traffic.Bytes - _counted.Bytes) / (traffic.DataCells - _counted.DataCells);
                _counted = traffic;
            }

            _lastSeconds = report.RadioSeconds;
            double? planned = report.Plan is { } plan ? direction(new RatePair(plan.PlannedRateAb, plan.PlannedRateBa)) : null;
            double? At(Func<Gains, RatePair> formula) => gains is { } known ? direction(formula(known)) : null;
            Push(Points, new RatePoint(_lastSeconds, rate, planned, At(Bounds.Paper), At(Bounds.CutSet)), MaximumPoints);
        }
    }
}
