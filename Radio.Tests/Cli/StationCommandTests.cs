using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using Radio.Lab.Results;
using Radio.Lab.Sweeps;
using Radio.Tests.Support;

namespace Radio.Tests.Cli;

/// <summary>The medium and the stations, each started by hand.</summary>
[Collection(RealTime.Name)]
public sealed class StationCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly string _profile;
    private readonly ToolProcess _medium;

    public StationCommandTests()
    {
        _profile = _folder["profile.toml"];
        File.WriteAllText(_profile, $"[loopback]\ngains = [20, 20, 20, 20]\nport = {FreePort()}\n");
        _medium = new ToolProcess("medium", "--profile", _profile);
    }

    public void Dispose()
    {
        _medium.Dispose();
        _folder.Dispose();
    }

    [SkippableFact]
    public async Task BytesCrossPipesAsTheyComeAndSignalsEndTheRelayAndTheMedium()
    {
        Skip.If(OperatingSystem.IsWindows(), "The test uses a FIFO and signals.");
        using (var make = ToolProcess.Of("mkfifo", _folder["fifo"]))
        {
            make.Exit(0);
        }

        _medium.WaitForLog("listening");
        using var relay = new ToolProcess("relay", "--profile", _profile, "--out", _folder["relay"]);
        using var a = new ToolProcess(
            "node", "--role", "a", "--profile", _profile, "--send", "-", "--out", _folder["a"]);
        using var b = ToolProcess.Of(
            ToolProcess.Built("Radio.Node"), "--role", "b", "--profile", _profile, "--send", _folder["fifo"],
            "--receive", "-");

        // A's input is still open, and nobody has opened B's.
        await a.Input.WriteAsync("hello"u8.ToArray());
        await a.Input.FlushAsync();
        byte[] first = new byte[5];
        await b.OutputStream.ReadExactlyAsync(first).AsTask().WaitAsync(ToolProcess.Patience);
        Assert.Equal("hello"u8.ToArray(), first);

        await a.Input.WriteAsync(" again"u8.ToArray());
        a.Input.Close();
        using (var fifo = new FileStream(_folder["fifo"], FileMode.Open, FileAccess.Write, FileShare.ReadWrite))
        {
            fifo.Write("reply"u8);
        }

        b.Exit(0);
        a.Exit(0);
        Assert.Equal(" again", b.OutputText);
        Assert.Equal("reply", File.ReadAllText(_folder["a/received-by-a.bin"]));
        Assert.Equal(5, (long)JsonNode.Parse(File.ReadAllText(_folder["a/result.json"]))["ba"]["bytes"]);

        ToolProcess.Signal(relay.Id, "TERM");
        relay.Exit(0);
        Assert.InRange(
            (double)JsonNode.Parse(File.ReadAllText(_folder["relay/result.json"]))["measured_gains_db"]["h1"], 19, 21);

        // The relay has heard both nodes' counts, and its result joins A's.
        RunResult atRelay = ResultFile.Read(_folder["relay"]);
        Assert.Equal((11, 5), (atRelay.Ab.Bytes, atRelay.Ba.Bytes));
        Assert.Equal(ResultFile.Read(_folder["a"]).Ba.Rate.Value, atRelay.Ba.Rate.Value, 1e-6);
        using SavedResults saved = new([_folder["a"], _folder["relay"]]);
        Assert.Equal(atRelay.Ab.Rate, Assert.Single(saved.Rows(default)).Result.Ab.Rate);
        Assert.NotNull(atRelay.ExchangeId);

        ToolProcess.Signal(_medium.Id, "TERM");
        _medium.Exit(0);
    }

    [SkippableFact]
    public void AClosedOutputIsAnErrorAndAnInterruptedFileNeverAppears()
    {
        Skip.If(OperatingSystem.IsWindows(), "The test uses /dev/zero and signals.");
        _medium.WaitForLog("listening");
        using var relay = ToolProcess.Of(ToolProcess.Built("Radio.Relay"), "--profile", _profile);
        using var a = new ToolProcess(
            "node", "--role", "a", "--profile", _profile, "--send", "/dev/zero", "--receive", _folder["received"]);
        using var b = new ToolProcess(
            "node", "--role", "b", "--profile", _profile, "--send", "/dev/zero", "--receive", "-");
        b.OutputStream.Close();
        b.Exit(1);
        Assert.Contains("relaysdr: Cannot write to standard output", b.Errors);

        a.WaitForLog("Waiting");
        ToolProcess.Signal(a.Id, "TERM");
        a.Exit(1);
        Assert.Equal([_profile], Directory.GetFileSystemEntries(_folder.Root));
    }

    [Fact]
    public void TheRelayLeadsASweepThatNodesStartedByHandFollow()
    {
        _medium.WaitForLog("listening");
        using var a = new ToolProcess("node", "--role", "a", "--follow", "--profile", _profile);
        using var b = new ToolProcess("node", "--role", "b", "--follow", "--profile", _profile);
        using var sweep = new ToolProcess(
            "sweep", "--lead", "--profile", _profile, "--gains", "15,15,9,15", "--seconds", "0.1", "--out", _folder["out"]);
        Array.ForEach([sweep, a, b], process => process.Exit(0));

        Dictionary<string, string> row = Assert.Single(CsvFile.Rows(_folder["out/results.csv"]));
        Assert.Equal(("ok", "measurement", "9"), (row["status"], row["gains_from"], row["asked_h3"]));
        Assert.Contains("h3:added_noise", row["gains_set_by"]);
        Assert.Equal(9, double.Parse(row["h3"], CultureInfo.InvariantCulture), 0.5);
    }

    [Fact]
    public void ALoneNodeSaysWhatItWaitsForAndKeepsItsTimeout()
    {
        _medium.WaitForLog("listening");
        using var a = new ToolProcess("node", "--role", "a", "--profile", _profile, "--timeout", "0.3");
        a.Exit(1);
        Assert.Contains("both nodes", a.Errors);
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }
}
