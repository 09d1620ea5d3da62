using System.Text;
using Radio.Lab.Results;
using Radio.Loopback;
using ScottPlot;
using ScottPlot.Panels;
using ScottPlot.TickGenerators;
using SkiaSharp;

namespace Radio.Lab.Reports;

/// <summary>Starts ScottPlot plots in the project's style, and saves them.</summary>
internal static class Figure
{
    private const int PngScale = 2;

    /// <summary>An empty plot. Entries with a legend text are listed below the axes, where they hide nothing.</summary>
    public static Plot Create(string title, string xLabel, string yLabel)
    {
        EmbeddedFont.Install();
        Plot plot = new();
        plot.Title(title, 16);
        plot.XLabel(xLabel, 14);
        plot.YLabel(yLabel, 14);
        plot.Axes.Bottom.TickLabelStyle.FontSize = 13;
        plot.Axes.Left.TickLabelStyle.FontSize = 13;
        plot.Axes.Bottom.TickGenerator = new NumericAutomatic { MinimumTickSpacing = 45 };
        plot.Axes.Left.TickGenerator = new NumericAutomatic { MinimumTickSpacing = 32 };
        plot.Grid.MajorLineColor = Color.FromHex("#E8E8E8");
        plot.Legend.FontSize = 13;
        plot.Legend.Orientation = Orientation.Horizontal;
        plot.Legend.InterItemPadding = new PixelPadding(8, 8, 3, 3);
        plot.Legend.OutlineWidth = 0;
        plot.Legend.ShadowColor = Colors.Transparent;
        plot.ShowLegend(Edge.Bottom);
        return plot;
    }

    /// <summary>Writes <paramref name="pathWithoutExtension"/>.svg and .png, and returns the SVG.</summary>
    public static string Save(Plot plot, string pathWithoutExtension, int width = 640, int height = 500)
    {
        if (plot.Legend.GetItems().Length == 0)
        {
            // An empty legend has no finite size, and would leave no room for the axes.
            plot.Axes.GetPanels().OfType<LegendPanel>().ToList().ForEach(plot.Axes.Remove);
        }

        // Skia names only the font that it drew with, leaves out the view box that lets a viewer scale the picture,
        // and ends its lists of letter positions with a comma, which SVG does not allow.
        string svg = new StringBuilder(plot.GetSvgXml(width, height))
            .Replace($"font-family=\"{EmbeddedFont.Family}\"", $"font-family=\"{EmbeddedFont.Family}, Arial, Helvetica, sans-serif\"")
            .Replace("<svg ", $"<svg viewBox=\"0 0 {width} {height}\" ")
            .Replace(", \"", "\"")
            .ToString();
        WholeFile.WriteText(pathWithoutExtension + ".svg", svg);

        using var surface = SKSurface.Create(new SKImageInfo(PngScale * width, PngScale * height));
        plot.ScaleFactor = PngScale;
        plot.Render(surface.Canvas, PngScale * width, PngScale * height);
        plot.ScaleFactor = 1;

        // The default encoder tries every filter on every line, which takes most of a report's time.
        using SKPixmap pixels = surface.PeekPixels();
        using SKData png = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.None, zLibLevel: 3))!;
        WholeFile.Write(pathWithoutExtension + ".png", png.SaveTo);
        return svg;
    }
}
