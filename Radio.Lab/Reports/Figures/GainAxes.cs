using Radio.Dsp;
using Radio.Theory;

namespace Radio.Lab.Reports.Figures;

/// <summary>Finds out which gains a set of points varies. Links are numbered from 0 for h1.</summary>
internal static class GainAxes
{
    private const int Links = 6;
    private const double SameDb = 1e-6;

    public static double? Db(Gains gains, int link) => link switch
    {
        0 => gains.H1Db,
        1 => gains.H2Db,
        2 => gains.H3Db,
        3 => gains.H4Db,
        4 => gains.H5Db,
        _ => gains.H6Db,
    };

    public static string Name(int link) => $"h{link + 1}";

    public static int[] Present(Gains gains) => [.. Enumerable.Range(0, Links).Where(link => Db(gains, link) is not null)];

    public static int[] Varying(Gains[] points) =>
        [.. Enumerable.Range(0, Links).Where(link => points.Any(point => Db(point, link) != Db(points[0], link)))];

    /// <summary>Whether all of <paramref name="links"/> rise and fall by the same dB, so that the points lie on a line.</summary>
    public static bool MoveTogether(Gains[] points, int[] links) => points.All(point => links.All(link =>
        Db(point, link) - Db(points[0], link) - (Db(point, links[0]) - Db(points[0], links[0])) is > -SameDb and < SameDb));

    public static Gains Shift(Gains gains, int[] links, double byDb)
    {
        double By(int link) => links.Contains(link) ? byDb : 0;
        return new Gains(gains.H1Db + By(0), gains.H2Db + By(1), gains.H3Db + By(2), gains.H4Db + By(3), gains.H5Db + By(4), gains.H6Db + By(5));
    }

    public static string Text(Gains? gains) =>
        gains is Gains known ? string.Join(", ", Present(known).Select(link => Numbers.Short(Db(known, link)!.Value))) : Numbers.Unknown;
}
