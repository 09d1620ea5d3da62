using System.Text.Json.Nodes;
using Radio.Lab.Reports;
using Radio.Lab.Results;
using Radio.Lab.Summaries;

namespace Radio.Cli.Lab;

/// <summary>What sweep and report print when they are done.</summary>
internal static class ReportSummary
{
    public static void Print(ReportData data, string directory, bool json)
    {
        string csv = Path.Combine(directory, ResultsCsv.Name);
        string page = Path.Combine(directory, Report.Name);
        if (json)
        {
            Printing.Json(new JsonObject
            {
                ["format"] = 1,
                ["version"] = RunResult.CurrentVersion,
                ["rows"] = data.Rows,
                ["results"] = csv,
                ["summary"] = Path.Combine(directory, SummaryCsv.Name),
                ["report"] = page,
                ["schemes"] = new JsonArray([.. data.Series.Select(ToJson)]),
            });
            return;
        }

        if (data.Series.Count > 0)
        {
            Printing.Columns([ReportTables.SummaryHeadings, .. data.Series.Select(ReportTables.SummaryRow)]);
            Console.WriteLine();
        }

        if (data.Series.Sum(series => series.OutOfReach) is > 0 and int beyond)
        {
            Console.WriteLine(
                $"{beyond} of the rows are beyond the bench's reach. The last column says how far it reaches.");
        }

        Console.WriteLine($"{data.Rows} {(data.Rows == 1 ? "row" : "rows")} in {csv}. The report is {page}.");
    }

    private static JsonObject ToJson(SeriesSummary series) => new()
    {
        ["scheme"] = series.Name,
        ["rows"] = series.Rows,
        ["no_link"] = series.NoLink,
        ["failed"] = series.Failed,
        ["out_of_reach"] = series.OutOfReach,
        ["mean_larger_gap"] = series.MeanLargerGap,
        ["largest_gap"] = series.LargestGap,
        ["largest_gap_at"] = series.LargestGapAt?.ToString(),
        ["over_3_bits"] = series.BeyondPromise,
    };
}
