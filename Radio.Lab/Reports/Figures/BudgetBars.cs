using Radio.Lab.Results;
using Radio.Loopback.Physics;
using ScottPlot;

namespace Radio.Lab.Reports.Figures;

/// <summary>Gap budgets as stacked bars. A negative part stacks to the left of zero.</summary>
internal static class BudgetBars
{
    private const double HalfHeight = 0.35;

    // Dark and light alternate, so that neighbours also differ in grey print.
    private static readonly Color[] Colours = [Palette.Blue, Palette.Orange, Palette.Green, Palette.Yellow, Palette.Vermilion, Palette.Sky];

    public static Plot Draw(IReadOnlyList<(string Name, double[] Parts)> budgets)
    {
        Plot plot = Figure.Create("Where the bits went", $"Cut-set bound less net rate ({Direction.RateUnit})", "");
        foreach ((int line, (_, double[] parts)) in budgets.Index())
        {
            (double left, double right) = (0, 0);
            foreach ((int part, double bits) in parts.Index())
            {
                (double from, double to) = bits < 0 ? (left + bits, left) : (right, right + bits);
                (left, right) = (Math.Min(left, from), Math.Max(right, to));
                ScottPlot.Plottables.Rectangle box = plot.Add.Rectangle(from, to, -line - HalfHeight, -line + HalfHeight);
                box.FillColor = Colours[part];
                box.LineColor = Colors.White;
                box.LegendText = line == 0 ? GapBudget.PartNames[part] : "";
            }
        }

        plot.Axes.Left.SetTicks([.. budgets.Select((_, line) => (double)-line)], [.. budgets.Select(budget => budget.Name)]);
        plot.Axes.Margins(0.02, 0.08);
        return plot;
    }
}
