using Radio.Hosting.Files;
using Radio.Lab.Results;
using Radio.Lab.Summaries;

namespace Radio.Lab.Reports;

/// <summary>Writes results.csv, summary.csv, report.html and the figures.</summary>
internal static class Report
{
    public const string Name = "report.html";

    public static IReadOnlyList<string> FileNames { get; } = [ResultsCsv.Name, SummaryCsv.Name, Name];

    /// <summary>Reports single runs.</summary>
    public static ReportData Write(string directory, params IEnumerable<RunResult> results) =>
        Write(directory, results.Select((result, index) => new ResultRow(index, null, result)), []);

    /// <summary>Reads <paramref name="rows"/> once, and holds only a bounded number of them.</summary>
    /// <param name="directory">Made if need be.</param>
    /// <param name="rows">In the order in which they are to be listed.</param>
    /// <param name="notes">Sentences on where the rows came from, shown at the top.</param>
    public static ReportData Write(string directory, IEnumerable<ResultRow> rows, IEnumerable<string> notes)
    {
        ReportData? data = null;
        WholeFile.Write(
            Path.Combine(directory, ResultsCsv.Name),
            results => WholeFile.Write(
                Path.Combine(directory, SummaryCsv.Name), summary => data = WriteTables(rows, results, summary)));

        FigureFolder figures = new(directory);
        WholeFile.WriteText(Path.Combine(directory, Name), new ReportPage(data!, figures).Build(notes));
        return data!;
    }

    /// <summary>
    /// A file in the folder that a report would replace, and that no report wrote; null if there is none.
    /// </summary>
    public static string? ForeignFileIn(string directory)
    {
        bool IsForeign(string name, Func<string, bool> isOwn) =>
            Path.Combine(directory, name) is var path && Path.Exists(path)
                && !(Paths.KindOf(path) == FileKind.Regular && isOwn(StartOf(path)));

        static bool IsResults(string start) => HasOnlyColumns(start, ResultsCsv.ColumnNames, last: "failure");
        static bool IsSummary(string start) => HasOnlyColumns(start, SummaryCsv.ColumnNames, last: "profile");
        return IsForeign(ResultsCsv.Name, IsResults) ? ResultsCsv.Name
            : IsForeign(SummaryCsv.Name, IsSummary) ? SummaryCsv.Name
            : IsForeign(Name, start => start.Contains($"<title>{ReportPage.Title}", StringComparison.Ordinal)) ? Name
            : Path.Exists(Path.Combine(directory, ResultsCsv.Name)) ? null
            : FigureFolder.FileLikeOursIn(directory);
    }

    private static ReportData WriteTables(IEnumerable<ResultRow> rows, Stream results, Stream summary)
    {
        results.Write(ResultsCsv.Header);
        summary.Write(Csv.Line(SummaryCsv.ColumnNames));
        ReportData data = new(point => summary.Write(SummaryCsv.Line(point)));
        foreach (ResultRow row in rows)
        {
            results.Write(ResultsCsv.Line(row));
            data.Add(row);
        }

        data.Finish();
        return data;
    }

    // An earlier release wrote fewer columns. A column that none wrote is the user's own work.
    private static bool HasOnlyColumns(string start, IEnumerable<string> known, string last)
    {
        string[] columns = start.Split('\n')[0].Split(',');
        return columns[^1] == last && !columns.Except(known).Any();
    }

    private static string StartOf(string path)
    {
        using StreamReader reader = new(path);
        char[] start = new char[4096];
        return new string(start, 0, reader.ReadBlock(start));
    }
}
