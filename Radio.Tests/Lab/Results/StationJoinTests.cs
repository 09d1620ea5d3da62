using Radio.Hosting.Reporting;
using Radio.Lab.Results;
using Radio.Lab.Sweeps;
using Radio.Schemes;
using Radio.Tests.Support;
using Radio.Theory;

namespace Radio.Tests.Lab.Results;

public sealed class StationJoinTests : IDisposable
{
    private static readonly StationReport A = MadeUp.Node(Station.A, 325_000) with { AcknowledgedBytes = 975_000 };
    private static readonly StationReport B = MadeUp.Node(Station.B, 975_000) with { AcknowledgedBytes = 325_000 };
    private static readonly StationReport Relay = A with
    {
        Station = Station.Relay,
        Received = null,
        Troubles = [new("tone", "A tone.")],
    };

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("a", "b", "relay")]
    [InlineData("shared", "shared", "shared")]
    public void ThreeStationsResultsMakeTheRowOfOneRun(string a, string b, string relay)
    {
        Save(a, A);
        Save(b, B);
        Save(relay, Relay);
        RunResult joined = Assert.Single(Rows());
        RunResult whole = ResultBuilder.Build(new RunSettings { Scheme = SchemeChoice.Paper }, null, A, B, Relay);
        Assert.Equal(ResultFile.ToJson(whole), ResultFile.ToJson(joined));
    }

    [Fact]
    public void StationsOfDifferentExchangesStayApart()
    {
        Save("1a", A, "one");
        Save("2a", A with { Received = A.Received with { Bytes = 162_500 } }, "two");
        Save("3b", B, "two");
        Save("4b", B, "one");
        Save("5b", B with { AcknowledgedBytes = 1 });
        Assert.Equal([(6, 2), (6, 1), (6, null)], Rows().Select(row => (row.Ab.Rate, row.Ba.Rate)));
    }

    private void Save(string folder, StationReport report, string exchange = null)
    {
        StationReport If(Station station) => report.Station == station ? report : null;
        RunSettings settings = new() { Scheme = report.Station == Station.Relay ? SchemeChoice.Paper : null };
        RunResult result = ResultBuilder.Build(settings, null, If(Station.A), If(Station.B), If(Station.Relay));
        ResultFile.WriteAsStation(_folder[folder], report.Station, result with { ExchangeId = exchange });
    }

    private RunResult[] Rows()
    {
        using SavedResults saved = new([_folder.Root]);
        return [.. saved.Rows(default).Select(row => row.Result)];
    }
}
