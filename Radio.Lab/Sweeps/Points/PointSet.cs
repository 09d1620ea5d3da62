using Radio.Devices;
using Radio.Lab.Results;
using Radio.Schemes;
using Radio.Theory;

namespace Radio.Lab.Sweeps.Points;

/// <summary>One channel of a sweep.</summary>
internal readonly record struct SweepPoint(Gains Gains, string? Label = null)
{
    /// <summary>
    /// Like <see cref="Weight"/> and <see cref="Seed"/>, a points file may give it in place of the sweep's own.
    /// </summary>
    public SchemeChoice? Scheme { get; init; }

    public double? Weight { get; init; }

    public long? Seed { get; init; }

    /// <summary>Those three as text, which is empty where none is given.</summary>
    public string OwnSettings => Scheme is null && Weight is null && Seed is null ? "" : $"\0{Scheme} {Weight} {Seed}";
}

/// <summary>The channels of a sweep. They are made as they are needed, in the same order each time.</summary>
internal sealed class PointSet : IDisposable
{
    public const int MostPoints = 1_000_000;

    private readonly IDisposable? _storage;

    public PointSet(string description, double count, IEnumerable<SweepPoint> points, IDisposable? storage = null)
    {
        Count = count <= MostPoints ? (int)count : throw TooMany("The sweep");
        Description = description;
        Points = points;
        _storage = storage;
    }

    public string Description { get; }

    public int Count { get; }

    public IEnumerable<SweepPoint> Points { get; }

    public static BadInputException TooMany(string subject) =>
        new(
            $"{subject} has over a million points. Take larger steps or fewer points, " +
            "or split it into several sweeps.");

    public static PointSet Grid(ValueRange h1, ValueRange h2, ValueRange h3, ValueRange h4) => new(
        $"h1 = {h1}, h2 = {h2}, h3 = {h3}, h4 = {h4} dB",
        (double)h1.Count * h2.Count * h3.Count * h4.Count,
        from db1 in h1.Values
        from db2 in h2.Values
        from db3 in h3.Values
        from db4 in h4.Values
        select new SweepPoint(new Gains(db1, db2, db3, db4)));

    /// <summary>The paper's Fig. 4 in 11 by 11 points: h3/h1 and h2/h4 from -20 to 20 dB.</summary>
    public static PointSet PaperFigure()
    {
        ValueRange held = new(from: 20, step: 1, count: 1);
        ValueRange varied = new(from: 0, step: 4, count: 11);
        return Grid(held, varied, varied, held);
    }

    public static PointSet One(Gains gains) => new($"{gains} dB", 1, [new SweepPoint(gains)]);

    public static PointSet EqualGains(ValueRange snr) =>
        new(
            $"h1 = h2 = h3 = h4 = {snr} dB",
            snr.Count,
            snr.Values.Select(db => new SweepPoint(new Gains(db, db, db, db))));

    /// <summary>
    /// Each gain is uniform between the limits, in hundredths of a dB. A longer sweep starts with a shorter one's
    /// points.
    /// </summary>
    public static PointSet Random(int count, double lowestDb, double highestDb, long seed)
    {
        double Draw(int point, int link) =>
            Math.Round(lowestDb + ((highestDb - lowestDb) * PointHash.Of(seed, point, link) / ulong.MaxValue), 2) + 0.0;

        SweepPoint Point(int index) => new(new Gains(Draw(index, 1), Draw(index, 2), Draw(index, 3), Draw(index, 4)));
        string description = $"{count} at random from {lowestDb} to {highestDb} dB";
        return new PointSet(description, count, Enumerable.Range(0, count).Select(Point));
    }

    /// <summary>Each of these points with each pair of direct links.</summary>
    public PointSet WithDirectLinks(ValueRange h5, ValueRange h6) => new(
        $"{Description}; h5 = {h5}, h6 = {h6} dB",
        (double)Count * h5.Count * h6.Count,
        from point in Points
        from db5 in h5.Values
        from db6 in h6.Values
        select point with { Gains = point.Gains with { H5Db = db5, H6Db = db6 } },
        _storage);

    public void Dispose() => _storage?.Dispose();
}
