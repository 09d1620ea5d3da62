using Radio.Lab.Reports.Drawing;
using Radio.Lab.Results;
using ScottPlot;

namespace Radio.Lab.Reports.Figures;

/// <summary>Gap budgets as stacked bars. A negative part stacks to the left of zero.</summary>
internal sealed class BudgetBars(IReadOnlyList<(string Name, double[] Parts)> budgets) : IFigure
{
    private const double HalfHeight = 0.22;

    // Dark and light alternate, so that neighbours also differ in grey print.
    private static readonly Color[] Colours =
        [Styles.Blue, Styles.Orange, Styles.Green, Styles.Yellow, Styles.Vermilion, Styles.Sky];

    public string Title => "Where the bits went";

    public string XLabel => $"Cut-set bound less net rate ({Direction.RateUnit})";

    public string YLabel => "";

    public double Aspect => Math.Min(2.5, 0.2 + (0.085 * budgets.Count));

    public void Draw(Plot plot, bool narrow)
    {
        foreach ((int line, (string name, double[] parts)) in budgets.Index())
        {
            // Above its bar, a long name takes no width from the bars.
            ScottPlot.Plottables.Text label = plot.Add.Text(name, 0, HalfHeight - line);
            label.Alignment = Alignment.LowerLeft;
            label.LabelFontSize = 12;
            label.LabelFontColor = Styles.Black;
            foreach ((int part, double bits) in parts.Index())
            {
                double start = parts[..part].Where(earlier => (earlier < 0) == (bits < 0)).Sum();
                ScottPlot.Plottables.Rectangle box =
                    plot.Add.Rectangle(start, start + bits, -HalfHeight - line, HalfHeight - line);
                box.FillColor = Colours[part];
                box.LineColor = Colors.White;
                box.LegendText = line == 0 ? GapBudget.PartNames[part] : "";
            }
        }

        plot.Axes.Left.SetTicks([], []);
        plot.Axes.Margins(0.02, 0);
        plot.Axes.SetLimitsY(0.6 - budgets.Count, 0.8);
    }

    public IEnumerable<IEnumerable<string?>> Table() => budgets
        .Select(budget => (string?[])[Csv.Text(budget.Name), .. budget.Parts.Select(bits => Csv.Rounded(bits))])
        .Prepend(["series", .. GapBudget.PartNames]);
}
