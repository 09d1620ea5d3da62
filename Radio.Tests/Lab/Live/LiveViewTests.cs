using System.Net.Sockets;
using System.Text;
using Radio.Hosting.Events;
using Radio.Hosting.Reporting;
using Radio.Lab.Live;
using Radio.Lab.Reports;
using Radio.Link.Delivery;
using Radio.Tests.Support;
using Radio.Theory;

namespace Radio.Tests.Lab.Live;

public sealed class LiveViewTests : IDisposable
{
    private readonly List<Gains> _set = [];
    private readonly LiveView _view;

    public LiveViewTests() => _view = new LiveView(port: 0, sampleRateHz: 2e6, (new Gains(30, 15, 20, 30), _set.Add));

    public void Dispose() => _view.Dispose();

    [Theory]
    [InlineData("Host: HERE", 200)]
    [InlineData("Host: HERE\r\nOrigin: http://HERE\r\nSec-Fetch-Site: same-origin", 200)]
    [InlineData("host: localhost:9000\r\norigin: http://localhost:9000", 200)]
    [InlineData("Host: HERE\r\nOrigin: http://other.example", 403)]
    [InlineData("Host: HERE\r\nOrigin: http://127.0.0.1:1", 403)]
    [InlineData("Host: HERE\r\nOrigin: null", 403)]
    [InlineData("Host: HERE\r\nSec-Fetch-Site: cross-site", 403)]
    [InlineData("Host: HERE\r\nSec-Fetch-Site: same-site", 403)]
    [InlineData("Host: other.example\r\nOrigin: http://other.example", 403)]
    [InlineData("Host: 127.0.0.1.other.example", 403)]
    [InlineData("Accept: */*", 403)]
    public async Task OnlyThePageItselfIsServed(string headers, int status)
    {
        Assert.StartsWith($"HTTP/1.1 {status}", await Ask("GET /state", headers));
        Assert.StartsWith($"HTTP/1.1 {status}", await Ask("POST /gains?10,-3.5,10,10", headers));
        Assert.Equal(status == 200 ? [new Gains(10, -3.5, 10, 10)] : [], _set);
    }

    [Theory]
    [InlineData("POST /gains?1,2,3", 400)]
    [InlineData("POST /gains?1,2,3,NaN", 400)]
    [InlineData("POST /gains?1,2,3,4,5,6", 400)]
    [InlineData("GET /gains?1,2,3,4", 404)]
    public async Task BadGainsChangeNothing(string request, int status)
    {
        Assert.StartsWith($"HTTP/1.1 {status}", await Ask(request));
        Assert.Empty(_set);
    }

    [Fact]
    public async Task AStalledBrowserHoldsUpNobody()
    {
        using var stalled = new TcpClient(_view.Address.Host, _view.Address.Port);
        await stalled.GetStream().WriteAsync("GET /sta"u8.ToArray());
        _view.Show(Station.Relay, new StationEvent { Message = "still here" });
        Assert.Contains("still here", await Ask("GET /state"));
    }

    [Fact]
    public async Task DamagedRequestsAreReadOrRefused()
    {
        var random = new Random(1);
        int refused = 0;
        for (int trial = 0; trial < 2000; trial++)
        {
            byte[] head =
                [.. "POST /gains?1,%2D2,3,4 HTTP/1.1\r\nHost: 127.0.0.1:80\r\nOrigin: http://other.example\r\n\r\n"u8];
            for (int change = random.Next(1, 5); change > 0; change--)
            {
                head[random.Next(head.Length)] = (byte)random.Next(256);
            }

            HttpRequest request = await HttpRequest.ReadAsync(new MemoryStream(head), default);
            refused += request is { IsLocal: true } ? 0 : 1;
        }

        Assert.InRange(refused, 1700, 2000);
        using var endless = new MemoryStream(new byte[4 * HttpRequest.MaximumHeadBytes]);
        Assert.Null(await HttpRequest.ReadAsync(endless, default));
        Assert.Equal(HttpRequest.MaximumHeadBytes, endless.Position);
    }

    [Fact]
    public void ALoneNodeMeasuresOnlyWhatItReceivesAndKeepsABoundedHistory()
    {
        var history = new LiveHistory(2e6, new ManualClock());
        for (int second = 1; second <= 2 * LiveHistory.MaximumPoints; second++)
        {
            var report = new StationReport
            {
                Station = Station.B,
                State = "up",
                RadioSeconds = second,
                MeasuredGainsDb = [20, 10, 30, 30],
                Received = new TrafficReport { Bytes = 9000 + (500 * second), DataCells = 1000 * second },
            };
            history.Add(Station.B, new StationEvent { Report = report }, trueGains: null);
        }

        LiveState state = history.State(trueGains: null);
        Assert.Equal(LiveHistory.MaximumPoints, state.Ab.Length);
        Assert.Equal(4, state.Ab[^1].Rate);
        Assert.Equal(Math.Log2(101), state.Ab[^1].Cutset.Value, 9);
        Assert.Null(state.Ba[^1].Rate);
        Assert.Equal(Math.Log2(11), state.Ba[^1].Cutset.Value, 9);
    }

    [Fact]
    public void CountsThatComeInLumpsGiveAnUnbrokenRateUntilTheTrafficEnds()
    {
        var history = new LiveHistory(2e6, new ManualClock());
        for (int quarter = 4; quarter < 40; quarter++)
        {
            int lumps = Math.Min(quarter / 4, 6);
            var traffic = new TrafficReport { Bytes = 500 * lumps, DataCells = 1000 * lumps };
            var report = new StationReport { Station = Station.B, State = "up", RadioSeconds = quarter / 4.0 };
            history.Add(Station.B, new StationEvent { Report = report with { Received = traffic } }, trueGains: null);
        }

        Assert.All(history.State(null).Ab, point => Assert.Equal(point.Seconds < 8 ? 4 : null, point.Rate));
    }

    [Fact]
    public void AGainIsShownOnlyWhileItsListenerHearsIt()
    {
        var clock = new ManualClock();
        var history = new LiveHistory(2e6, clock);
        void Report(Station station, params double?[] gainsDb) => history.Add(
            station, new() { Report = new() { Station = station, State = "up", MeasuredGainsDb = gainsDb } }, null);

        Report(Station.A, 1, 2, null, 4);
        Report(Station.B, 1, 2, 3, 4.5);
        Report(Station.Relay, 1.5, null, 3, 4);
        history.Add(Station.Relay, new() { Signals = new([0], [], [new("h1", [1.5f]), new("h2", [2])]) }, null);
        LiveState state = history.State(null);
        Assert.Equal([1.5, null, null, 4.5], state.MeasuredGainsDb);
        Assert.Equal("h1", Assert.Single(state.Stations[1].Signals.Channels).Link);

        // Node B falls silent, and the relay goes on reporting but receives no frame.
        clock.Now += LiveHistory.Lifetime;
        Report(Station.Relay, 1.5, null, 3, 4);
        state = history.State(null);
        Assert.Equal([1.5, null, null, null], state.MeasuredGainsDb);
        Assert.Null(state.Stations[1].Signals);
    }

    private async Task<string> Ask(string request, string headers = "Host: HERE")
    {
        using var client = new TcpClient(_view.Address.Host, _view.Address.Port);
        string head = $"{request} HTTP/1.1\r\n{headers.Replace("HERE", _view.Address.Authority)}\r\n\r\n";
        await client.GetStream().WriteAsync(Encoding.ASCII.GetBytes(head));
        using var reader = new StreamReader(client.GetStream());
        return await reader.ReadToEndAsync();
    }
}
