using Radio.Dsp;
using Radio.Theory;

namespace Radio.Lab.Reports.Figures;

/// <summary>
/// Points that vary along two axes. Where these are h3 and h2, it is the plane of the paper's Fig. 4.
/// </summary>
internal sealed class GainPlane
{
    private const double PaperDb = 20;

    private readonly GainAxis _x;
    private readonly GainAxis _y;
    private readonly Gains _origin;

    private GainPlane(PlottedPoints points, GainAxis first, GainAxis second)
    {
        Points = points;
        _origin = points.Channels[0];
        IsFigure4 = first.Links is [1] && second.Links is [2];
        _x = IsFigure4 ? second : first;
        _y = IsFigure4 ? first : second;
    }

    public PlottedPoints Points { get; }

    public bool IsFigure4 { get; }

    public string XLabel => IsFigure4 ? $"h3 / h1 (dB), with h1 = {Numbers.Short(_origin.H1Db)} dB" : _x.Label;

    public string YLabel => IsFigure4 ? $"h2 / h4 (dB), with h4 = {Numbers.Short(_origin.H4Db)} dB" : _y.Label;

    private double XOffsetDb => IsFigure4 ? _origin.H1Db : 0;

    private double YOffsetDb => IsFigure4 ? _origin.H4Db : 0;

    /// <summary>The plane of all the points, or else of those that lie in the paper's; null if there is none.</summary>
    public static GainPlane? Find(PlottedPoints points)
    {
        static GainPlane? Of(PlottedPoints points) =>
            points.Axes is [GainAxis first, GainAxis second] ? new(points, first, second) : null;
        return Of(points)
            ?? Of(points.Where(point => point.Gains is { H1Db: PaperDb, H4Db: PaperDb, HasDirectLink: false }));
    }

    public double X(Gains gains) => _x.Db(gains) - XOffsetDb;

    public double Y(Gains gains) => _y.Db(gains) - YOffsetDb;

    public Gains At(double x, double y) => _y.At(_x.At(_origin, x + XOffsetDb), y + YOffsetDb);

    /// <summary>
    /// The middle line of the plane along an axis that the direction crosses, and words for where it lies.
    /// </summary>
    public (PlottedPoints Points, string Where) MiddleLine(Direction direction)
    {
        GainAxis held = _x.Links.Any(direction.Crosses) || !_y.Links.Any(direction.Crosses) ? _y : _x;
        double[] valuesDb = [.. Points.Channels.Select(held.Db).Distinct().Order()];
        double middleDb = valuesDb[valuesDb.Length / 2];
        string place = $", at {GainAxis.Name(held.Links[0])} = {Numbers.Short(middleDb)} dB";
        return (Points.Where(point => held.Db(point.Gains) == middleDb), place);
    }
}
