using Radio.Lab.Reports.Drawing;
using Radio.Lab.Reports.Figures;
using Radio.Lab.Summaries;
using Radio.Theory;

namespace Radio.Lab.Reports;

/// <summary>
/// The report's sections of figures. What varies among the points decides which appear, and which comes first.
/// </summary>
internal sealed class FigureSections(HtmlPage page, FigureFolder figures, PlottedPoints points)
{
    private const int MostRegions = 4;
    private const int LeastRepeatsForOutage = 3;
    private const int LeastChannelsForDistribution = 10;

    private readonly GainPlane? _plane = GainPlane.Find(points.Where(point => point.Weight is null));

    public Action[] SubjectFirst()
    {
        bool oneChannel = points.Channels.Count == 1;
        bool weighted = points.All.DistinctBy(point => point.Weight).Count(point => point.Weight is not null) > 1;
        bool repeated = points.All.Any(point => point.Repeats >= LeastRepeatsForOutage);
        bool scattered = _plane is null && points.Axes is not ([] or [_]);
        bool schemesOnOneChannel = oneChannel && points.All.Count > 1;
        bool onlyFixedPlans = points.Measured.Any() && points.Measured.All(point => point.Series.FixedPlan is not null);
        (Action Add, bool Applies, bool IsSubject)[] sections =
        [
            (AddErrorCurves, points.Measured.Any(point => point.Series.FixedPlan is not null), true),
            (AddBenches, oneChannel && points.Names.Benches > 1, !weighted),
            (AddGapMaps, _plane is not null, true),
            (AddGapDistribution, scattered && points.Channels.Count >= LeastChannelsForDistribution, true),
            (AddRates, !(oneChannel && weighted), !oneChannel && !weighted),
            (AddSpectrum, points.Duplexes.Count > 1 && points.Measured.Any(), !weighted),
            (AddDistributions, repeated, oneChannel && !weighted),
            (AddRegions, true, weighted || schemesOnOneChannel),
            (AddWinners, points.Channels.Count > 1 && !onlyFixedPlans, false),
        ];
        return [.. from section in sections where section.Applies orderby !section.IsSubject select section.Add];
    }

    private void AddBothWays(string name, Func<Direction, IFigure> draw) =>
        page.Figures(Direction.Both.Select(direction => figures.Save($"{name}-{direction.Key}", draw(direction))));

    private void AddErrorCurves()
    {
        page.Heading("Block errors under a fixed plan");
        PlottedPoints fixedPlans = points.Where(point => point.Series.FixedPlan is not null);
        AddBothWays("errors", direction => ErrorCurves.Draw(fixedPlans, direction));
        page.Paragraph(
            "Each try of a block is decoded alone. Bars are Wilson's 95% intervals, which take blocks to fail " +
            "independently.");
    }

    private void AddBenches()
    {
        page.Heading("Rate on each bench");
        AddBothWays("benches", direction => ChannelCharts.AgainstBench(points, direction));
    }

    private void AddGapDistribution()
    {
        page.Heading("The gap over all channels");
        page.Figures(figures.Save("gap-distribution", Distributions.OfGap(points)));
    }

    private void AddRates()
    {
        page.Heading("Rate against SNR");
        AddBothWays("rate", direction =>
        {
            (PlottedPoints shown, string where) = _plane?.MiddleLine(direction) ?? (points, "");
            return RateAgainstSnr.Draw(shown, direction, where);
        });
        page.Paragraph(
            "The formulas are for ideal codes on a still channel with the mean gains. An ideal scheme's line is the " +
            "pair of its region whose larger gap is smallest. Measurements, or their means over the repeats, have " +
            "95% confidence bars. Where a simulated bench fades or has echoes, hold them against its bound as it was.");
    }

    private void AddSpectrum()
    {
        page.Heading("Rate per hertz of all the spectrum used");
        AddBothWays("spectrum", direction =>
        {
            (PlottedPoints shown, string where) = _plane?.MiddleLine(direction) ?? (points, "");
            return RateAgainstSnr.PerHertz(shown, direction, where);
        });
        page.Paragraph(
            "Full duplex on two frequencies uses twice the spectrum of half duplex, so its net rate is halved here. " +
            "A link on one frequency keeps its net rate.");
    }

    private void AddDistributions()
    {
        page.Heading("Outage and distribution over the repeats");
        AddBothWays("outage", direction => Distributions.Outage(points, direction));
        AddBothWays("distribution", direction => Distributions.OfRate(points, direction));
        page.Paragraph(
            "A run is in outage if its rate is below the target. Each run averages the fading over its own length, " +
            "so shorter runs spread more widely.");
    }

    private void AddRegions()
    {
        page.Heading("Rate region");
        IReadOnlyList<Gains> channels = points.Channels.Count > MostRegions ? ExampleChannels() : points.Channels;
        PlottedPoints[] shown = [.. channels.Select(gains => points.Where(point => point.Gains == gains))];
        List<SavedFigure> saved =
            [.. shown.Select((channel, index) => figures.Save($"region-{index + 1}", ChannelCharts.Region(channel)))];
        if (shown is [PlottedPoints only] && only.Measured.Count(point => point.Weight is not null) > 1)
        {
            saved.Add(figures.Save("rate-weight", ChannelCharts.AgainstWeight(only)));
        }

        page.Figures(saved);
        page.Paragraph(
            "With ideal codes, power control and time sharing, each scheme reaches the pairs below " +
            "and to the left of its line." +
            (channels.Count < points.Channels.Count ? " These channels are examples of the sweep's." : ""));
    }

    // The channels with most measurements have most to show, such as a trace over the weight.
    private Gains[] ExampleChannels()
    {
        ILookup<Gains, PointSummary> channels = points.All.ToLookup(point => point.Gains);
        int Linked(Gains gains) => channels[gains].Count(point => point.Linked > 0);
        int most = points.Channels.Max(Linked);
        Gains[] fullest = [.. points.Channels.Where(gains => Linked(gains) == most)];
        return [.. new[] { fullest[fullest.Length / 2], fullest[3 * fullest.Length / 4] }.Distinct()];
    }

    private void AddGapMaps()
    {
        GainPlane plane = _plane!;
        string stem = plane.IsFigure4 ? "fig4" : "gap";
        page.Heading($"{(plane.IsFigure4 ? "The paper's Fig. 4: the" : "The")} gap to the cut-set bound");
        foreach (Series series in plane.Points.Measured.Select(point => point.Series).Distinct())
        {
            SavedFigure Save(Direction direction) => figures.Save(
                $"{stem}-{direction.Key}-measured-{points.Names.Of(series)}",
                GapMap.OfMeasurements(plane, direction, series));
            page.Figures(Direction.Both.Select(Save));
        }

        page.Figures(Direction.Both.Select(way =>
            figures.Save($"{stem}-{way.Key}-formulas", GapMap.OfFormulas(plane, way))));
        page.Paragraph(
            "All panels share one colour scale. A cross marks a point with no link or a failed run, " +
            "a dash one beyond " +
            "the bench's reach, and a blank cell one that was not measured.");
    }

    private void AddWinners()
    {
        WinnerMap map = new(_plane?.Points ?? points, _plane);
        page.Heading("Which scheme wins where");
        SavedFigure paper = figures.Save("winner-paper", map.PaperChoice());
        page.Figures(map.HasMeasurements ? [paper, figures.Save("winner-measured", map.Measured())] : [paper]);
        page.Paragraph(
            "The paper's choice follows from the gains after Lemma 1; " +
            "the letter names the node that sends two layers. " +
            "The measured winner is the scheme in use in the best series at that point, " +
            "so a sweep of auto alone shows " +
            "the planner's choice.");
    }
}
