using ScottPlot;

namespace Radio.Lab.Reports;

/// <summary>The figures beside a report.</summary>
internal sealed class FigureFolder
{
    private const string Name = "figures";

    private static readonly string[] OwnNames = ["rate-??", "region-?", "fig4-??-*", "winner-paper", "winner-measured", "gap-budget"];

    private readonly string _directory;

    /// <summary>Clears away an earlier report's figures, which would otherwise pass for this one's.</summary>
    public FigureFolder(string reportDirectory)
    {
        _directory = Directory.CreateDirectory(Path.Combine(reportDirectory, Name)).FullName;
        foreach (string path in OwnNames.SelectMany(name => Directory.GetFiles(_directory, name + ".svg").Concat(Directory.GetFiles(_directory, name + ".png"))))
        {
            File.Delete(path);
        }
    }

    /// <summary>Saves the plot and disposes of it.</summary>
    public SavedFigure Save(string name, Plot plot, int width = 640, int height = 520)
    {
        using (plot)
        {
            // A scheme's name may come from a result file, and must not lead out of the folder.
            name = string.Concat(name.Take(60).Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '-'));
            return new SavedFigure(plot.Axes.Title.Label.Text, $"{Name}/{name}", Figure.Save(plot, Path.Combine(_directory, name), width, height));
        }
    }
}

/// <summary>A figure on disk. Its path starts at the report's folder and has no extension.</summary>
internal sealed record SavedFigure(string Title, string Path, string Svg);
