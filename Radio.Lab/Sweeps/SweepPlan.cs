using System.Globalization;
using System.IO.Hashing;
using System.Text;
using Radio.Devices;
using Radio.Lab.Exchanges;
using Radio.Lab.Results;
using Radio.Lab.Sweeps.Points;
using Radio.Link.Schemes;
using Radio.Schemes;

namespace Radio.Lab.Sweeps;

/// <summary>What a sweep measures: a row for each point, scheme and weight.</summary>
internal sealed record SweepPlan(PointSet Points)
{
    public IReadOnlyList<SchemeChoice> Schemes { get; init; } = [SchemeChoice.Auto];

    public ValueRange? Weights { get; init; }

    public long Seed { get; init; } = 1;

    public double Seconds { get; init; } = ExchangeSettings.DefaultSeconds;

    public bool TheoryOnly { get; init; }

    public Shard Shard { get; init; } = Shard.Whole;

    /// <summary>This shard's rows, in order.</summary>
    public IEnumerable<SweepJob> Jobs() =>
        (from point in Points.Points
         from scheme in Schemes
         from weight in Weights?.Values.Cast<double?>() ?? [null]
         select (point, scheme, weight))
        .Index()
        .Where(row => Shard.Holds(row.Index))
        .Select(row => new SweepJob(row.Index, row.Item.point.Label, SettingsFor(row.Item.point, row.Item.scheme, row.Item.weight)));

    /// <summary>Checks the plan, and sums it up so that a folder can tell whether it belongs to this sweep.</summary>
    public SweepManifest ToManifest()
    {
        double rows = (double)Points.Count * Schemes.Count * (Weights?.Count ?? 1);
        if (rows > PointSet.MostPoints)
        {
            throw PointSet.TooMany("With its schemes and weights, the sweep");
        }

        XxHash64 hash = new();
        foreach (SweepPoint point in Points.Points)
        {
            if (Schemes.Any(scheme => scheme.Obstacle(point.Gains.HasDirectLink) is not null))
            {
                throw new BadInputException($"--scheme direct needs a direct link, and the point {point.Gains} has none. Give h5 and h6.");
            }

            hash.Append(Encoding.UTF8.GetBytes($"{PointHash.Of(0, point.Gains)} {point.Label}\0"));
        }

        return new SweepManifest(
            SweepManifest.CurrentFormat,
            RunResult.CurrentVersion,
            Points.Description,
            hash.GetCurrentHashAsUInt64().ToString("x16", CultureInfo.InvariantCulture),
            string.Join(',', Schemes).ToLowerInvariant(),
            Weights?.ToString(),
            Seed,
            Seconds,
            TheoryOnly,
            (int)rows,
            Shard.ToString());
    }

    // A point's seed depends on nothing but the sweep's seed and its gains. So a row is the same in any shard or
    // sweep, and schemes are compared on the same noise. Points run side by side, which leaves no core for decoding in parallel.
    private ExchangeSettings SettingsFor(SweepPoint point, SchemeChoice scheme, double? weight) =>
        new(point.Gains, (long)(PointHash.Of(Seed, point.Gains) % int.MaxValue))
        {
            Scheme = scheme,
            Weight = weight,
            Seconds = Seconds,
            ParallelDecoding = false,
        };
}

/// <summary>A row that is yet to be measured.</summary>
internal sealed record SweepJob(int Index, string? Label, ExchangeSettings Settings);
