using Radio.Lab.Results;

namespace Radio.Lab.Reports;

/// <summary>Writes results.csv, report.html and the figures.</summary>
internal static class Report
{
    public const string Name = "report.html";

    /// <summary>Reports single runs.</summary>
    public static ReportData Write(string directory, params IEnumerable<RunResult> results) =>
        Write(directory, results.Select((result, index) => new ResultRow(index, null, result)), []);

    /// <summary>Reads <paramref name="rows"/> once, and holds only a bounded number of them.</summary>
    /// <param name="directory">Made if need be.</param>
    /// <param name="rows">In the order in which they are to be listed.</param>
    /// <param name="notes">Sentences on where the rows came from, shown at the top.</param>
    public static ReportData Write(string directory, IEnumerable<ResultRow> rows, IEnumerable<string> notes)
    {
        ReportData data = new();
        WholeFile.Write(Path.Combine(directory, ResultsCsv.Name), csv =>
        {
            csv.Write(ResultsCsv.Header);
            foreach (ResultRow row in rows)
            {
                csv.Write(ResultsCsv.Line(row));
                data.Add(row);
            }
        });

        WholeFile.WriteText(Path.Combine(directory, Name), new ReportPage(data, new FigureFolder(directory)).Build(notes));
        return data;
    }
}
