using System.Text;
using Radio.Lab.Results;
using ScottPlot;
using ScottPlot.TickGenerators;
using SkiaSharp;

namespace Radio.Lab.Reports.Drawing;

/// <summary>Saves a figure for the screen as SVG and PNG, for a journal as PDF, and as a CSV of its numbers.</summary>
internal static class FigureFiles
{
    /// <summary>3.5 inches: one column of an IEEE journal.</summary>
    public const float ColumnPoints = 252;

    private const int ScreenWidth = 640;
    private const int PngScale = 2;

    /// <summary>Drawn this wide and shrunk to a column, text of 13 units is 8 points.</summary>
    private const int ColumnWidth = 410;

    private const float TextSize = 13;

    public static IReadOnlyList<string> Extensions { get; } = ["svg", "png", "pdf", "csv"];

    public static IEnumerable<string> NamesFor(string stem) => Extensions.Select(extension => $"{stem}.{extension}");

    /// <returns>The SVG.</returns>
    public static string Save(IFigure figure, string pathWithoutExtension)
    {
        EmbeddedFont.Install();
        WholeFile.Write(pathWithoutExtension + ".csv", file => file.Write([.. figure.Table().SelectMany(Csv.Line)]));
        using (Plot column = Draw(figure, ColumnWidth, out int columnHeight))
        {
            WholeFile.Write(pathWithoutExtension + ".pdf", file => WritePdf(column, columnHeight, figure.Title, file));
        }

        using Plot screen = Draw(figure, ScreenWidth, out int height);
        string svg = ToSvg(screen, height);
        WholeFile.WriteText(pathWithoutExtension + ".svg", svg);
        WholeFile.Write(pathWithoutExtension + ".png", file => WritePng(screen, height, file));
        return svg;
    }

    private static Plot Draw(IFigure figure, int width, out int height)
    {
        bool narrow = width == ColumnWidth;
        Plot plot = new();
        plot.Title(figure.Title, narrow ? TextSize : TextSize + 3);
        plot.XLabel(figure.XLabel, narrow ? TextSize : TextSize + 1);
        plot.YLabel(figure.YLabel, narrow ? TextSize : TextSize + 1);
        plot.Axes.Bottom.TickLabelStyle.FontSize = TextSize;
        plot.Axes.Left.TickLabelStyle.FontSize = TextSize;
        plot.Axes.Bottom.TickGenerator = new NumericAutomatic { MinimumTickSpacing = 45 };
        plot.Axes.Left.TickGenerator = new NumericAutomatic { MinimumTickSpacing = 32 };
        plot.Grid.MajorLineColor = Color.FromHex("#E8E8E8");
        figure.Draw(plot, narrow);

        LegendBelow legend = new(plot.Legend.GetItems(), width, narrow ? TextSize - 1 : TextSize);
        plot.HideLegend();
        plot.Axes.AddPanel(legend);
        height = (int)((figure.Aspect * width) + legend.Height + (narrow ? 20 : 0));
        return plot;
    }

    // Skia names only the font that it drew with, leaves out the view box that lets a viewer scale the picture,
    // and ends its lists of letter positions with a comma, which SVG does not allow.
    private static string ToSvg(Plot plot, int height) => new StringBuilder(plot.GetSvgXml(ScreenWidth, height))
        .Replace($"\"{EmbeddedFont.Family}\"", $"\"{EmbeddedFont.Family}, Arial, Helvetica, sans-serif\"")
        .Replace("<svg ", $"<svg viewBox=\"0 0 {ScreenWidth} {height}\" ")
        .Replace(", \"", "\"")
        .ToString();

    private static void WritePng(Plot plot, int height, Stream file)
    {
        using var surface = SKSurface.Create(new SKImageInfo(PngScale * ScreenWidth, PngScale * height));
        surface.Canvas.Scale(PngScale);
        plot.Render(surface.Canvas, ScreenWidth, height);

        // The default encoder tries every filter on every line, which takes most of a report's time.
        using SKPixmap pixels = surface.PeekPixels();
        using SKData png = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.None, zLibLevel: 3))!;
        png.SaveTo(file);
    }

    private static void WritePdf(Plot plot, int height, string title, Stream file)
    {
        const float scale = ColumnPoints / ColumnWidth;
        using SKDocument document = SKDocument.CreatePdf(file, SKDocumentPdfMetadata.Default with { Title = title });
        SKCanvas page = document.BeginPage(ColumnPoints, MathF.Floor(scale * height));
        page.Scale(scale);
        plot.Render(page, ColumnWidth, height);
        document.EndPage();
        document.Close();
    }
}
