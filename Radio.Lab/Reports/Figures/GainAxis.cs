using Radio.Dsp;
using Radio.Lab.Results;
using Radio.Theory;

namespace Radio.Lab.Reports.Figures;

/// <summary>Gains that rise and fall by the same dB over a sweep's points. Links are numbered from 0 for h1.</summary>
internal sealed class GainAxis(int[] links)
{
    private const double SameDb = 1e-6;

    /// <summary>The first is the one whose value the axis shows.</summary>
    public IReadOnlyList<int> Links => links;

    public string Label => links switch
    {
        [int only] => $"SNR {Name(only)} (dB)",
        _ => $"SNR {Name(links[0])} (dB), with {string.Join(", ", links.Skip(1).Order().Select(Name))} in step",
    };

    public static string Name(int link) => $"h{link + 1}";

    public static string Text(Gains? gains) => gains is Gains known
        ? string.Join(", ", Present(known).Select(link => Numbers.Short(Db(known, link))))
        : Numbers.Unknown;

    /// <summary>All of one channel's gains, moving together.</summary>
    public static GainAxis Through(Gains gains) => new([.. Present(gains)]);

    /// <summary>
    /// The independent ways in which the points differ: none for one point, one for a line, two for a plane.
    /// </summary>
    /// <returns>Null where only some of the points have direct links.</returns>
    public static GainAxis[]? Of(IReadOnlyList<Gains> points)
    {
        Gains first = points[0];
        if (points.Any(point => !Present(point).SequenceEqual(Present(first))))
        {
            return null;
        }

        double Move(Gains point, int link) => Db(point, link) - Db(first, link);
        bool InStep(int link, int other) =>
            points.All(point => Math.Abs(Move(point, link) - Move(point, other)) < SameDb);
        int[] varying = [.. Present(first).Where(link => points.Any(point => Move(point, link) != 0))];
        int FirstInStep(int link) => varying.First(other => InStep(link, other));
        return [.. varying.GroupBy(FirstInStep).Select(group => new GainAxis([.. group]))];
    }

    public double Db(Gains gains) => Db(gains, links[0]);

    /// <summary>The same axis, showing a gain that this direction's message crosses if it has one.</summary>
    public GainAxis SeenBy(Direction direction) => new([.. links.OrderBy(link => !direction.Crosses(link))]);

    /// <summary>
    /// The point on this axis through <paramref name="gains"/> at which it shows <paramref name="db"/>.
    /// </summary>
    public Gains At(Gains gains, double db)
    {
        double By(int link) => links.Contains(link) ? db - Db(gains) : 0;
        return new Gains(
            gains.H1Db + By(0), gains.H2Db + By(1), gains.H3Db + By(2), gains.H4Db + By(3),
            gains.H5Db + By(4), gains.H6Db + By(5));
    }

    private static double Db(Gains gains, int link) => LinkGains.From(gains)[link]!.Value;

    private static IEnumerable<int> Present(Gains gains) =>
        Enumerable.Range(0, LinkGains.Count).Where(link => LinkGains.From(gains)[link] is not null);
}
