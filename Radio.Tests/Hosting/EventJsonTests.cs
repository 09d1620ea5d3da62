using System.Text;
using Radio.Devices;
using Radio.Hosting.Events;
using Radio.Hosting.Reporting;
using Radio.Link.Delivery;
using Radio.Link.Plans;
using Radio.Theory;

namespace Radio.Tests.Hosting;

public sealed class EventJsonTests
{
    [Theory]
    [InlineData(0.1)]
    [InlineData(double.NaN)]
    [InlineData(double.NegativeInfinity)]
    public void AReportCrossesAsOneLineAndUnchanged(double figure)
    {
        var report = new StationReport
        {
            Station = Station.B,
            State = "up",
            MeasuredGainsDb = [figure, null, 20, 30],
            Plan = new PlanSummary(3, "amplify", "two\nlines", figure, 2),
            Received = new TrafficReport { Bytes = long.MaxValue, DataCells = 1 / 3.0, Budget = new RateBudget(5, 4, 3, 2, figure) },
            Troubles = [new Trouble(TroubleKinds.Tone, "at 1 kHz")],
            Radio = new RadioCounters(1, 2, 3, 4, 5),
        };
        string line =
            Encoding.UTF8.GetString(EventJson.Write(new StationEvent { Outcome = new StationOutcome(report) }));
        StationReport read = EventJson.Read(line).Outcome.Report;
        Assert.DoesNotContain('\n', line);
        Assert.Equal(report.MeasuredGainsDb, read.MeasuredGainsDb);
        Assert.Equal(report.Troubles, read.Troubles);
        Assert.Equal(report, read with { MeasuredGainsDb = report.MeasuredGainsDb, Troubles = report.Troubles });
    }
}
