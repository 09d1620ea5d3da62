using System.Text.RegularExpressions;
using Radio.Lab.Reports.Drawing;

namespace Radio.Lab.Reports;

/// <summary>The figures beside a report.</summary>
internal sealed partial class FigureFolder
{
    private const string Name = "figures";
    private const int LongestName = 80;

    private readonly string _directory;
    private readonly HashSet<string> _names = [];

    /// <summary>
    /// Clears away the figures that an earlier report links to, which would otherwise pass for this one's.
    /// </summary>
    public FigureFolder(string reportDirectory)
    {
        _directory = Directory.CreateDirectory(Path.Combine(reportDirectory, Name)).FullName;
        string earlier = Path.Combine(reportDirectory, Report.Name);
        foreach (Match link in FigureLink().Matches(File.Exists(earlier) ? File.ReadAllText(earlier) : ""))
        {
            File.Delete(Path.Combine(_directory, link.Groups[1].Value));
        }
    }

    /// <summary>A file that has a name which a report may give to a figure; null if there is none.</summary>
    public static string? FileLikeOursIn(string reportDirectory)
    {
        string directory = Path.Combine(reportDirectory, Name);
        IEnumerable<string> files = Directory.Exists(directory) ? Directory.EnumerateFiles(directory) : [];
        return files.Select(file => $"{Name}/{Path.GetFileName(file)}").FirstOrDefault(OwnName().IsMatch);
    }

    public SavedFigure Save(string name, IFigure figure)
    {
        // A scheme's name may come from a result file, and must not lead out of the folder.
        static char Plain(char letter) => char.IsAsciiLetterOrDigit(letter) ? letter : '-';
        string safe = string.Concat(name.Take(LongestName).Select(Plain));
        string unique = safe;
        for (int copy = 2; !_names.Add(unique); copy++)
        {
            unique = $"{safe}-{copy}";
        }

        string svg = FigureFiles.Save(figure, Path.Combine(_directory, unique));
        return new SavedFigure(figure.Title, $"{Name}/{unique}", svg);
    }

    [GeneratedRegex("""<a href="figures/([A-Za-z0-9-]+\.[a-z]{3})">""")]
    private static partial Regex FigureLink();

    [GeneratedRegex(
        "/(rate|region|fig4|gap|winner|errors|outage|distribution|benches)-" +
        @"(ab|ba|\d|weight|paper|measured|budget|distribution)[\w-]*\.(svg|png|pdf|csv)$")]
    private static partial Regex OwnName();
}

/// <summary>A figure on disk. Its path starts at the report's folder and has no extension.</summary>
internal sealed record SavedFigure(string Title, string Path, string Svg);
