using Radio.Hosting;
using Radio.Lab.Reports.Figures;
using Radio.Lab.Results;
using Radio.Lab.Summaries;

namespace Radio.Lab.Reports;

/// <summary>
/// The report's page: the figure that the sweep was for, then the summary, the other figures and the tables.
/// </summary>
internal sealed class ReportPage(ReportData data, FigureFolder figures)
{
    public const string Title = "RelaySdr: rates against the bounds";

    private const int MostRemarks = 20;

    private readonly HtmlPage _page = new(Title);
    private readonly PlottedPoints _points = new(data.Sample.Points(), data.Names);

    public string Build(IEnumerable<string> notes)
    {
        foreach (string note in notes)
        {
            _page.Paragraph(note);
        }

        if (data.Series.Count == 0)
        {
            _page.Paragraph("Nothing here was measured: every number comes from the formulas.");
        }

        Action[] sections = _points.All.Count > 0 ? new FigureSections(_page, figures, _points).SubjectFirst() : [];
        sections.FirstOrDefault()?.Invoke();
        AddSummary();
        AddRemarks();
        foreach (Action addSection in sections.Skip(1))
        {
            addSection();
        }

        AddBudgets();
        if (data.Rows > 1)
        {
            AddRows();
        }

        _page.Heading("Software and settings");
        ReportTables.AddSetups(_page, data.Setups);
        return _page.ToString();
    }

    private void AddSummary()
    {
        if (data.Rows == 1)
        {
            AddRows();
        }
        else if (data.Series.Count > 0)
        {
            _page.Heading("Summary");
            _page.Table(ReportTables.SummaryHeadings, data.Series.Select(ReportTables.SummaryRow));
            _page.Paragraph(
                "The larger gap is that of a row's worse direction. A row with no link counts with a rate of zero.");
        }

        _page.Paragraph(
            "Rates are in bits per complex channel use, which is one subcarrier of one OFDM symbol. The rate counts " +
            "verified payload against all data cells sent while both nodes had something to send; the net rate also " +
            "pays for prefixes, preambles, pilots and headers. The gap is the cut-set bound less the rate. The gains " +
            "are h1 (A to relay), h2 (B to relay), h3 (relay to A), h4 (relay to B), h5 (B to A) and h6 (A to B). " +
            "The paper is Avestimehr, Sezgin and Tse, Allerton 2008.");
        if (_points.Channels.Any(gains => gains.HasDirectLink))
        {
            _page.Paragraph(
                "The cut-set bound and the paper's formulas allow for the direct link. " +
                "The lines for ideal amplify, decode and lattice ignore it.");
        }

        if (data.Sample.Offered > _points.All.Count)
        {
            _page.Paragraph(
                $"The figures show a random {_points.All.Count} of the {data.Sample.Offered} points. " +
                "Totals, means and the CSV files use all of them.");
        }
    }

    private void AddRemarks()
    {
        static IEnumerable<string> RemarksOn(RunResult result) => result.Troubles()
            .Select(found => $"{found.Station.Name()}: {found.Trouble.Message}")
            .Concat(result.Warnings())
            .Prepend(result.Failure)
            .OfType<string>();

        // Remarks that differ only in their figures say the same thing.
        static string Wording(string text) => string.Concat(text.Where(char.IsLetter));
        (ResultRow Row, string Text)[] remarks =
            [.. data.FirstRows.SelectMany(row => RemarksOn(row.Result), ValueTuple.Create)];
        if (remarks.Length > 0)
        {
            _page.Heading("Troubles and warnings");
            ReportTables.AddRemarks(_page, remarks.GroupBy(remark => Wording(remark.Text)).Take(MostRemarks));
        }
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
            "The parts add up to the cut-set bound less the net rate, as a mean over the rows that carried traffic. " +
            "The total, the repeats and the framing are measured. The split of the rest comes from the planner's " +
            "model at the measured gains.");
        _page.Figures(figures.Save("gap-budget", new BudgetBars(budgets)));
        ReportTables.AddBudgets(_page, budgets);
    }

    private void AddRows()
    {
        bool cut = data.Rows > data.FirstRows.Count;
        _page.Heading(cut ? $"The first {data.FirstRows.Count} of {data.Rows} rows" : "Results");
        ReportTables.AddRows(_page, data.FirstRows, data.Names);
        _page.Link(ResultsCsv.Name, "All the rows, as CSV");
        _page.Link(SummaryCsv.Name, "The means over each point's repeats, as CSV");
    }
}
