using Radio.Dsp.Ofdm;
using Radio.Lab.Reports.Figures;
using Radio.Lab.Results;
using Radio.Theory;

namespace Radio.Lab.Reports;

/// <summary>The report's sections in order. Each leaves itself out where the rows give it nothing to show.</summary>
internal sealed class ReportPage(ReportData data, FigureFolder figures)
{
    private const int MostRegions = 4;
    private const int MostFailures = 10;
    private const int RowsShownFirst = 12;

    private readonly HtmlPage _page = new("RelaySdr: rates against the bounds");
    private readonly ResultRow[] _sample = data.Sample.Rows();

    public string Build(IEnumerable<string> notes)
    {
        AddIntroduction(notes);
        if (data.Rows <= RowsShownFirst)
        {
            AddRows();
        }

        if (_sample.Length > 0)
        {
            AddRates();
            AddRegions();
            ResultRow[] plane = data.PaperPlane.Rows();
            var map = GapMap.Find(plane);
            AddGapMaps(map);
            AddWinners(new WinnerMap(map is null ? _sample : plane));
        }

        AddBudgets();
        if (data.Rows > RowsShownFirst)
        {
            AddRows();
        }

        _page.Heading("Software and settings");
        ReportTables.AddSetups(_page, data.Setups);
        return _page.ToString();
    }

    private void AddIntroduction(IEnumerable<string> notes)
    {
        _page.Paragraph(
            "Rates are in bits per complex channel use, which is one subcarrier of one OFDM symbol. The rate counts verified payload " +
            "against all data cells sent; the net rate also pays for prefixes, preambles, pilots and headers. The gap is the cut-set " +
            "bound less the rate. The gains are h1 (A to relay), h2 (B to relay), h3 (relay to A), h4 (relay to B), h5 (B to A) and " +
            "h6 (A to B). The paper is Avestimehr, Sezgin and Tse, Allerton 2008.");
        foreach (string note in notes)
        {
            _page.Paragraph(note);
        }

        if (data.Series.Count == 0)
        {
            _page.Paragraph("Nothing here was measured: every number comes from the formulas.");
        }
        else if (data.Rows > 1)
        {
            _page.Table(ReportTables.SummaryHeadings, data.Series.Select(ReportTables.SummaryRow));
            _page.Paragraph("The larger gap is that of a point's worse direction. A point with no link counts with a rate of zero.");
        }

        if (_sample.Any(row => row.Result.Gains!.Value.HasDirectLink))
        {
            _page.Paragraph("The cut-set bound and the paper's formulas allow for the direct link. The lines for ideal amplify, decode and lattice ignore it.");
        }

        if (data.Sample.Offered > _sample.Length)
        {
            _page.Paragraph($"The figures show a random {_sample.Length} of the {data.Sample.Offered} rows. Totals, means and the CSV use all of them.");
        }
    }

    private void AddRates()
    {
        _page.Heading("Rate against SNR");
        _page.Paragraph("Lines and dashes are formulas for ideal codes. Markers are measurements, with 95% confidence bars that are often smaller than the marker.");
        _page.Figures(Direction.Both.Select(direction => figures.Save($"rate-{direction.Key}", RateAgainstSnr.Draw(_sample, direction))));
    }

    private void AddRegions()
    {
        IGrouping<Gains, ResultRow>[] channels = [.. _sample.GroupBy(row => row.Result.Gains!.Value)];
        _page.Heading("Rate region");
        _page.Paragraph("Each scheme with ideal codes reaches the pairs of rates below and to the left of its line.");
        if (channels.Length > MostRegions)
        {
            // The channels with most measurements have most to show, such as a trace over the weight.
            int Measured(IGrouping<Gains, ResultRow> channel) => channel.Count(row => row.Result.Status == RunStatus.Ok);
            int most = channels.Max(Measured);
            IGrouping<Gains, ResultRow>[] fullest = [.. channels.Where(channel => Measured(channel) == most)];
            channels = [.. new[] { fullest[fullest.Length / 2], fullest[3 * fullest.Length / 4] }.Distinct()];
            _page.Paragraph("The sweep has too many channels to draw each one, so these are examples.");
        }

        _page.Figures(channels.Select((channel, index) => figures.Save($"region-{index + 1}", RateRegion.Draw(channel.Key, channel))));
    }

    private void AddGapMaps(GapMap? map)
    {
        if (map is null)
        {
            return;
        }

        _page.Heading("The paper's Fig. 4: the gap to the cut-set bound");
        _page.Paragraph("All panels share one colour scale. A cross marks a point with no link or a failed run, and a blank cell one that was not measured.");
        SavedFigure[] formulas = [.. Direction.Both.Select(direction => figures.Save($"fig4-{direction.Key}-formulas", map.DrawFormulas(direction)))];
        if (!map.MeasuredSchemes.Any())
        {
            _page.Figures(formulas);
        }

        foreach (string scheme in map.MeasuredSchemes)
        {
            foreach ((Direction direction, SavedFigure formula) in Direction.Both.Zip(formulas))
            {
                _page.Figures(formula, figures.Save($"fig4-{direction.Key}-measured-{scheme}", map.DrawMeasured(direction, scheme)));
            }
        }
    }

    private void AddWinners(WinnerMap map)
    {
        if (map.Points < 2)
        {
            return;
        }

        _page.Heading("Which scheme wins where");
        _page.Paragraph(
            "The paper's choice follows from the gains after Lemma 1; the letter names the node that sends two layers. The measured " +
            "winner is the scheme in use in the best run at that point, so a sweep of auto alone shows the planner's choice.");
        SavedFigure paper = figures.Save("winner-paper", map.DrawPaperChoice());
        _page.Figures(map.HasMeasurements ? [paper, figures.Save("winner-measured", map.DrawMeasured())] : [paper]);
    }

    private void AddBudgets()
    {
        (string Name, double[] Parts)[] budgets =
        [
            .. from series in data.Series
               from direction in Direction.Both
               let budget = direction.FromA ? series.Ab : series.Ba
               where budget.Count > 0
               select ($"{series.Name}, {direction.Name}", budget.Parts()),
        ];
        if (budgets.Length == 0)
        {
            return;
        }

        _page.Heading("Gap budget");
        _page.Paragraph(
            "The parts add up to the cut-set bound less the net rate, as a mean over the rows that carried traffic. The total, the " +
            "repeats and the framing are measured. The split of the rest comes from the planner's model at the measured gains.");
        _page.Figures(figures.Save("gap-budget", BudgetBars.Draw(budgets), 900, Math.Min(1200, 190 + (36 * budgets.Length))));
        ReportTables.AddBudgets(_page, budgets);
    }

    private void AddRows()
    {
        _page.Heading(data.Rows > data.FirstRows.Count ? $"The first {data.FirstRows.Count} of {data.Rows} rows" : "Results");
        ReportTables.AddRows(_page, data.FirstRows);
        ResultRow[] failures = [.. data.FirstRows.Where(row => row.Result.Failure is not null).Take(MostFailures)];
        if (failures.Length > 0)
        {
            ReportTables.AddFailures(_page, failures);
        }

        _page.Link(ResultsCsv.Name, "All the numbers, as CSV");
    }
}
