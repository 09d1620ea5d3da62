using System.Text;
using System.Text.Json;
using Radio.Devices;
using Radio.Hosting.Reporting;
using Radio.Lab.Results;
using Radio.Link.Delivery;
using Radio.Schemes;
using Radio.Tests.Support;
using Radio.Theory;

namespace Radio.Tests.Lab.Results;

public class ResultTests
{
    private static readonly RunSettings Settings = new() { Scheme = SchemeChoice.Paper, Seconds = 1 };
    private static readonly Gains Truth = new(30, 15, 20, 30);
    private static readonly StationReport A = MadeUp.Node(Station.A, 325_000);
    private static readonly StationReport B = MadeUp.Node(Station.B, 975_000) with
    {
        Radio = new() { DroppedSamples = 512 },
        DroppedBeforeLinkUp = 500,
    };
    private static readonly StationReport Relay = new()
    {
        Station = Station.Relay,
        State = "up",
        MainPlan = new(1, "decode", "made up", 0, 0),
        LinkUpSeconds = 9,
        MeasuredGainsDb = [0, 0, 0, 0],
    };
    private static readonly RunResult Whole = ResultBuilder.Build(Settings, 5, A, B, null, Truth);

    [Fact]
    public void JsonHasTheDocumentedNamesAndValues()
    {
        using var document = JsonDocument.Parse(ResultFile.ToJson(Whole));
        double Number(string path) =>
            path.Split('.').Aggregate(document.RootElement, (element, name) => element.GetProperty(name)).GetDouble();
        (string Path, double Value)[] expected =
        [
            ("format", 1), ("seed", 5), ("measured_gains_db.h2", 14.9), ("true_gains_db.h2", 15), ("sample_rate", 2e6),
            ("bandwidth", 1_625_000),
            ("air_seconds", 1.5), ("wall_seconds", 0.7), ("dropped_samples", 12), ("ab.bytes", 975_000), ("ab.rate", 6),
            ("ba.rate", 2),
            ("ab.net_rate", 4.8), ("ab.cutset", 9.9672), ("ab.paper_rate", 8.0455), ("ab.gap", 3.9672),
            ("ab.blocks", 100), ("ab.block_errors", 2),
            ("ab.overall_rate", 6), ("ab.measured_slots", 100), ("ab.gap_budget.scheme", 1.9672),
            ("ab.gap_budget.code_and_constellation", 1), ("ab.gap_budget.quantiser", 0.5),
            ("ab.gap_budget.estimation_and_margin", 0.25),
            ("ab.gap_budget.repeats", 0.125), ("ab.gap_budget.framing", 1.325),
        ];
        Assert.All(expected, pair => Assert.Equal(pair.Value, Number(pair.Path), 1e-4));
        Assert.Equal("paper", document.RootElement.GetProperty("settings").GetProperty("scheme").GetString());
    }

    [Fact]
    public void TheBudgetAddsUp() =>
        Assert.All([Whole.Ab, Whole.Ba], direction => Assert.Equal(
            direction.Cutset.Value - direction.NetRate.Value, direction.GapBudget.Parts().Sum(), 1e-12));

    // Wilson's 95% intervals for 100 and for 98 successes in 100 start at 0.9630 and 0.9300,
    // and t is 2.571 for six batches.
    [Theory]
    [InlineData(0, 0, 0.9630)]
    [InlineData(2, 0, 0.9300 / 0.98)]
    [InlineData(2, 0.5, 1 - (2.571 * 0.5 / 6))]
    public void TheIntervalIsWideEvenWhenNoBlockFailed(int errors, double standardError, double lowShare) =>
        Assert.Equal(
            6 * lowShare,
            Confidence.OfRate(B.Received with { BlockErrors = errors, RateStandardError = standardError }).Low, 5e-3);

    [Fact]
    public void TheRateIsThatOfTheTwoWaySlotsAndFewOfThemBringAWarning()
    {
        TrafficReport twoWay = B.Received with { Bytes = 15_000, DataCells = 40_000, Slots = 4, BusySeconds = 0.04 };
        RunResult result = ResultBuilder.Build(
            Settings, 5, A, B with { Received = B.Received with { TwoWay = twoWay } }, null, Truth);
        Assert.Equal((975_000, 3, 6), (result.Ab.Bytes, result.Ab.Rate, result.Ab.OverallRate));
        Assert.Equal(8 * 15_000 / (0.04 * result.Bandwidth), result.Ab.NetRate.Value, 1e-9);
        Assert.Contains("A to B rests on too few slots (4)", Assert.Single(result.Warnings()));
        Assert.Empty(Whole.Warnings());
    }

    [Fact]
    public void TheRelaysReportChangesOnlyItsOwnCounters() =>
        Assert.Equal(Whole, ResultBuilder.Build(Settings, 5, A, B, Relay, Truth) with { Stations = Whole.Stations });

    [Fact]
    public void ALoneStationGivesNullForWhatItCannotKnow()
    {
        RunResult node = ResultBuilder.Build(new RunSettings(), null, A, null);
        Assert.Equal((77, null, null, 2), (node.Ab.Bytes, node.Ab.Rate, node.Ab.Gap, node.Ba.Rate));
        Assert.Equal(Math.Log2(1 + Math.Pow(10, 1.49)), node.Ba.Cutset.Value, 1e-12);

        RunResult relay = ResultBuilder.Build(Settings, null, null, null, Relay);
        Assert.Equal(("decode", 1, null, null), (relay.Scheme, relay.Ab.Cutset, relay.Ab.Bytes, relay.AirSeconds));
    }

    [Fact]
    public void AnEmptyPayloadAndUnknownGainsStillMakeAResult()
    {
        StationReport idle = A with
        {
            Received = new TrafficReport { RateStandardError = double.NaN },
            MeasuredGainsDb = [double.NaN, null],
            ResidualDb = double.NaN,
        };
        RunResult result = ResultBuilder.Build(Settings, null, idle, null);
        Assert.Equal((0, 0, null, null), (result.Ba.Rate, result.Ba.NetRate, result.Ba.GapBudget, result.Ba.Cutset));
        Assert.DoesNotContain("NaN", ResultFile.ToJson(result));
    }

    [Fact]
    public void AFileReadsBackAlsoAsUtf16()
    {
        using ScratchFolder folder = new();
        RunResult result = Whole with { Ab = Whole.Ab with { Latency = new LatencyResult(10, 1, 2, 3) } };
        ResultFile.Write(folder.Root, result);
        Assert.Equal([folder["result.json"]], Directory.GetFiles(folder.Root));
        Assert.Equal(result, ResultFile.Read(folder.Root));

        File.WriteAllText(folder["redirected.json"], ResultFile.ToJson(result), Encoding.Unicode);
        Assert.Equal(result, ResultFile.Read(folder["redirected.json"]));
        Assert.Contains("\"p99_ms\"", ResultFile.ToJson(result));
    }

    [Theory]
    [InlineData("{\"format\": 2, \"ab\": 7}", "newer relaysdr")]
    [InlineData("[1]", "no format number")]
    [InlineData("{\"format\": 1}", "damaged")]
    [InlineData("", "damaged")]
    public void OtherFilesAreRefusedWithTheCause(string text, string cause)
    {
        using ScratchFolder folder = new();
        File.WriteAllText(folder["result.json"], text);
        Assert.Contains(cause, Assert.Throws<BadInputException>(() => ResultFile.Read(folder.Root)).Message);
    }

    [Fact]
    public void DamagedFilesAreReadOrRefused()
    {
        using ScratchFolder folder = new();
        Random random = new(1);
        int refused = 0;
        for (int trial = 0; trial < 150; trial++)
        {
            byte[] bytes = Encoding.UTF8.GetBytes(ResultFile.ToJson(Whole));
            bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            File.WriteAllBytes(folder["result.json"], bytes);
            if (Record.Exception(
                () => ResultsCsv.Line(new ResultRow(0, null, ResultFile.Read(folder.Root)))) is Exception error)
            {
                Assert.IsType<BadInputException>(error);
                refused++;
            }
        }

        Assert.InRange(refused, 50, 149);
    }
}
