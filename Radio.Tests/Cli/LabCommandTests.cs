using System.Globalization;
using System.Text.Json;
using Radio.Lab.Results;
using Radio.Lab.Sweeps;
using Radio.Tests.Support;

namespace Radio.Tests.Cli;

[Collection(RealTime.Name)]
public sealed class LabCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void BoundsTakesNegativeGains()
    {
        JsonElement bounds = Json("bounds", "--gains", "-10,5,0,20");
        Assert.Equal("amplify", bounds.GetProperty("scheme").GetString());
        Assert.Equal(Math.Log2(1.1), bounds.GetProperty("ab").GetProperty("cutset").GetDouble(), 1e-9);
        Assert.Equal(0.403356, bounds.GetProperty("ba").GetProperty("paper_rate").GetDouble(), 1e-5);
        Assert.Equal(1, bounds.GetProperty("ba").GetProperty("lattice_rate").GetDouble(), 1e-9);
        Assert.Equal(5, bounds.GetProperty("back_off_db").GetProperty("b").GetDouble());
    }

    [Fact]
    public void BoundsGivesTheThreeFamiliesOfHalfDuplex()
    {
        JsonElement ab = Json("bounds", "--gains", "20,20,20,20", "--duplex", "half").GetProperty("ab");
        string[] keys = ["routing_rate", "xor_rate", "cutset"];
        Assert.Equal([1.66, 2.22, 3.33], keys.Select(key => Math.Round(ab.GetProperty(key).GetDouble(), 2)));
    }

    [Fact]
    public void ASweepOfBothKindsOfDuplexChargesTwoFrequenciesTwice()
    {
        Json(
            "sweep", "--snr", "20", "--duplex", "full,half", "--scheme", "xor,decode", "--seconds", "0.1",
            "--out", _folder.Root);
        Dictionary<string, string>[] rows = [.. CsvFile.Rows(_folder["summary.csv"])];
        static double Cell(Dictionary<string, string> row, string column) =>
            double.Parse(row[column], CultureInfo.InvariantCulture);

        Assert.Equal(
            ["full decode", "half xor", "half decode"], rows.Select(row => $"{row["duplex"]} {row["scheme"]}"));
        Assert.Equal(
            [2, 1, 1], rows.Select(row => Math.Round(Cell(row, "net_rate_ab") / Cell(row, "spectrum_rate_ab"), 3)));
        Assert.Equal([6.66, 3.33, 3.33], rows.Select(row => Math.Round(Cell(row, "cutset_ab"), 2)));
        Assert.Contains("twice the spectrum", File.ReadAllText(_folder["report.html"]));
    }

    [Fact]
    public void DeterministicDrawsTheLevelsAndSavesTheCount()
    {
        using ToolProcess tool = new("deterministic", "--levels", "5,2,3,5", "--out", _folder.Root);
        tool.Exit(0);
        Assert.Matches(@"\n1 +a5 +\. +a5\+b2 +a3 +a1 +a3\r?\n", tool.OutputText);
        JsonElement ba = JsonElement.Parse(File.ReadAllText(_folder["result.json"])).GetProperty("ba");
        Assert.Equal((2, 2.0), (ba.GetProperty("capacity").GetInt32(), ba.GetProperty("delivered").GetDouble()));
    }

    [Fact]
    public void AMeasuredSweepAndItsReportAgree()
    {
        JsonElement sweep = Json(
            "sweep", "--h1", "10:14:4", "--h2", "10", "--h3", "10", "--h4", "20",
            "--scheme", "decode", "--seconds", "0.05", "--out", _folder["sweep"]);
        JsonElement report = Json("report", _folder["sweep"], "--out", _folder["report"]);
        Assert.Equal(2, sweep.GetProperty("rows").GetInt32());
        Assert.True(JsonElement.DeepEquals(sweep.GetProperty("schemes"), report.GetProperty("schemes")));
        Assert.All(File.ReadAllLines(_folder["report/results.csv"])[1..], row => Assert.Contains(",ok,decode,", row));
    }

    [Fact]
    public void RunRepeatsASweepsRowOnABenchWithDirectLinks()
    {
        string profile = _folder["fading.toml"];
        File.WriteAllText(profile, "[loopback]\ngains = [20, 20, 20, 20, 10, 20]\nfading = 2\nrician_k = 15\n");
        Json("sweep", "--profile", profile, "--repeats", "2", "--seconds", "0.2", "--out", _folder["sweep"]);
        using SavedResults saved = new([_folder["sweep"]]);
        RunResult[] rows = [.. saved.Rows(default).Select(row => row.Result)];
        JsonElement run = Json("run", "--profile", profile, "--seed", $"{rows[1].Seed}", "--seconds", "0.2");
        Assert.Equal(rows[1].Ab.Rate, run.GetProperty("ab").GetProperty("rate").GetDouble());
        Assert.Equal(rows[1].Ba.Rate, run.GetProperty("ba").GetProperty("rate").GetDouble());
        Assert.NotEqual(rows[0].MeasuredGainsDb, rows[1].MeasuredGainsDb);

        Dictionary<string, string> summary = Assert.Single(CsvFile.Rows(_folder["sweep/summary.csv"]));
        Assert.Equal(
            rows.Average(row => row.Ab.Rate.Value), double.Parse(summary["rate_ab"], CultureInfo.InvariantCulture),
            1e-6);
    }

    [Theory]
    [InlineData("help", "Commands:")]
    [InlineData("help sweep", "--repeats")]
    public void HelpIsACommandToo(string arguments, string expected)
    {
        using ToolProcess tool = new(arguments.Split(' '));
        tool.Exit(0);
        Assert.Contains(expected, tool.OutputText);
    }

    [Fact]
    public void HelpOnAMistypedCommandNamesTheNearest()
    {
        using ToolProcess tool = new(["help", "rnu"]);
        tool.Exit(2);
        Assert.Contains("The nearest is 'run'", tool.Errors);
    }

    [Theory]
    [InlineData("--profile usrp-b200 --snr 5", "Run 'relaysdr run --profile usrp-b200' once")]
    [InlineData("--profile hackrf-pairs --snr 5 --h5 3 --h6 3", "Give only h1 to h4")]
    [InlineData("--h1 -10:10:5 --h2 5 --h3 5", "--h4 is missing")]
    [InlineData("--snr 5 --fig4", "one source")]
    [InlineData("--snr 5 --scheme auto,best", "'best' is not a scheme")]
    [InlineData("--random 1000001", "over a million")]
    public void ABadSweepIsRefusedBeforeItsFolderIsMade(string arguments, string cause)
    {
        using ToolProcess tool = new(["sweep", .. arguments.Split(' '), "--out", _folder["out"]]);
        tool.Exit(2);
        Assert.Contains(cause, tool.Errors);
        Assert.False(Path.Exists(_folder["out"]));
    }

    private static JsonElement Json(params string[] arguments)
    {
        using ToolProcess tool = new([.. arguments, "--json"]);
        tool.Exit(0);
        return JsonElement.Parse(tool.OutputText);
    }
}
