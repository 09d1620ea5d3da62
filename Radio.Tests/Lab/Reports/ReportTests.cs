using System.Text.RegularExpressions;
using System.Xml.Linq;
using Microsoft.VisualBasic.FileIO;
using Radio.Dsp.Ofdm;
using Radio.Lab.Exchanges;
using Radio.Lab.Reports;
using Radio.Lab.Results;
using Radio.Lab.Sweeps.Points;
using Radio.Tests.Lab.Results;
using Radio.Tests.Support;
using Radio.Theory;
using SkiaSharp;

namespace Radio.Tests.Lab.Reports;

public sealed partial class ReportTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void AGridGivesEveryFigureWithUnitsAndAPageThatStandsAlone()
    {
        Report.Write(_folder.Root, PointSet.PaperFigure().Points.Select(point => Measure(point.Gains)).Append(Measure(new Gains(1, 2, 3, 4))));

        string[] names =
        [
            "fig4-ab-formulas", "fig4-ab-measured-auto", "fig4-ba-formulas", "fig4-ba-measured-auto", "gap-budget",
            "rate-ab", "rate-ba", "region-1", "region-2", "winner-measured", "winner-paper",
        ];
        Assert.Equal(names.SelectMany(name => new[] { name + ".png", name + ".svg" }), Directory.GetFiles(_folder["figures"]).Select(Path.GetFileName).Order());
        foreach (string name in names)
        {
            Assert.Contains(Texts(name), text => text.Contains("(dB)") || text.Contains("(bit per channel use)"));
            using var png = SKBitmap.Decode(_folder[$"figures/{name}.png"]);
            Assert.True(png.GetPixelSpan().Count((byte)255) < 0.995 * png.ByteCount, $"{name} is blank.");
        }

        // Every made-up rate from A to B is 2 bits, and the bound is log2(101).
        Assert.Equal(121, Texts("fig4-ab-measured-auto").Count(text => text == "4.7"));
        Assert.DoesNotContain("4.7", Texts("fig4-ab-formulas"));
        string page = File.ReadAllText(_folder[Report.Name]);
        Assert.DoesNotMatch(LoadsAnotherFile(), page);
        Assert.NotEmpty(Reference().Matches(page));
        Assert.All(Reference().Matches(page), match => Assert.Equal(1, page.AsSpan().Count($" id=\"{match.Groups[1]}\"")));
    }

    [Fact]
    public void FormulasAloneAreNotShownAsMeasurementsAndOldFiguresGo()
    {
        Directory.CreateDirectory(_folder["figures"]);
        File.WriteAllText(_folder["figures/gap-budget.svg"], "stale");
        File.WriteAllText(_folder["figures/mine.svg"], "the user's");
        Report.Write(_folder.Root, ResultBuilder.TheoryOnly(new RunSettings(), null, new Gains(30, 15, 20, 30, 8, 20)));

        Assert.Contains("Nothing here was measured", File.ReadAllText(_folder[Report.Name]));
        Assert.DoesNotContain(Texts("rate-ab"), text => text.Contains("measured"));
        Assert.Equal("", Assert.Single(CsvRows())["rate_ab"]);
        Assert.Equal((false, true), (File.Exists(_folder["figures/gap-budget.svg"]), File.Exists(_folder["figures/mine.svg"])));
    }

    [Fact]
    public void LabelsStayText()
    {
        string[] labels = ["<script>alert(1)</script>", "=1+1", "-3 dB pad", "a, \"b\"\nc"];
        RunResult unknownGains = Measure(new Gains(5, 5, 5, 5)) with { TrueGainsDb = null, MeasuredGainsDb = null };
        Report.Write(_folder.Root, labels.Select((label, index) => new ResultRow(index, label, unknownGains)), ["<b>note</b>"]);

        string page = File.ReadAllText(_folder[Report.Name]);
        Assert.Contains("&lt;script&gt;alert(1)", page);
        Assert.DoesNotContain("<script", page);
        Assert.DoesNotContain("<b>", page);
        Assert.Equal([labels[0], "'=1+1", "'-3 dB pad", labels[3]], CsvRows().Select(row => row["label"]));
    }

    [Fact]
    public void TheSummaryCountsEveryRowWhileOnlyASampleIsHeld()
    {
        ReportData data = new();
        foreach ((int index, SweepPoint point) in PointSet.Random(2 * ReportData.PlottedRows, -10, 30, seed: 1).Points.Index())
        {
            data.Add(new ResultRow(index, null, Measure(point.Gains)));
        }

        SeriesSummary series = Assert.Single(data.Series);
        Assert.Equal((2 * ReportData.PlottedRows, ReportData.PlottedRows), (series.Rows, data.Sample.Rows().Length));
        Assert.Equal(0.25, (double)series.NoLink / series.Rows, 0.02);
        Assert.Equal(ReportData.PlottedRows, data.Sample.Rows().Average(row => row.Index), 200.0);
    }

    [GeneratedRegex("""\ssrc=|<link|@import|url\((?!#|data:)""")]
    private static partial Regex LoadsAnotherFile();

    [GeneratedRegex("""(?:url\(|href=")#([^")]+)""")]
    private static partial Regex Reference();

    private static RunResult Measure(Gains gains) => MadeUp.Measure(new ExchangeSettings(gains));

    private string[] Texts(string figure) =>
        [.. XDocument.Load(_folder[$"figures/{figure}.svg"]).Descendants().Where(element => element.Name.LocalName == "text").Select(text => text.Value.Trim())];

    private IEnumerable<Dictionary<string, string>> CsvRows()
    {
        using TextFieldParser csv = new(_folder[ResultsCsv.Name]) { Delimiters = [","] };
        string[] header = csv.ReadFields();
        while (csv.ReadFields() is string[] fields)
        {
            Assert.Equal(header.Length, fields.Length);
            yield return header.Zip(fields).ToDictionary();
        }
    }
}
