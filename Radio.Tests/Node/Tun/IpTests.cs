using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using Radio.Cli;
using Radio.Tests.Support;
using Xunit.Abstractions;

namespace Radio.Tests.Node.Tun;

[Collection(RealTime.Name)]
public sealed class IpTests(ITestOutputHelper log)
{
    private const int TransferBytes = 4_000_000;
    private const int MostTransfers = 3;
    private const double LeastShare = 0.8;
    private const int LivePort = 8073;

    private static readonly string Tool = ToolProcess.Built("relaysdr");

    /// <summary>The medium runs in lock-step and rates count air time, so a slow computer only takes longer.</summary>
    [SkippableFact]
    public async Task PingAndTcpCrossTheThreeStations()
    {
        Skip.IfNot(OperatingSystem.IsLinux() && File.Exists("/dev/net/tun"), "This computer has no /dev/net/tun.");
        string pingProgram = ToolProcess.Require("ping");
        using NetworkNamespace here = new(), there = new();

        // All four processes share one loopback interface; only B's TUN interface moves to the other namespace.
        using ToolProcess medium = here.Start(Tool, "medium", "--profile", "loopback", "--gains", "20,20,20,20");
        using ToolProcess relay = here.Start(Tool, "relay", "--profile", "loopback", "--scheme", "amplify");
        using ToolProcess a = here.Start(Tool, "node", "--role", "a", "--profile", "loopback", "--tun", "relay-a");
        using ToolProcess b = here.Start(
            Tool, "node", "--role", "b", "--profile", "loopback", "--tun", "relay-b", "--live-port", $"{LivePort}");
        a.WaitForLog("The link is up");
        b.WaitForLog("The link is up");
        here.Ip($"link set relay-b netns {there.Name}");
        here.Ip("addr add 10.73.0.1/24 dev relay-a");
        there.Ip("addr add 10.73.0.2/24 dev relay-b");
        here.Ip("link set relay-a up");
        there.Ip("link set relay-b up");

        using ToolProcess ping = here.Start(pingProgram, "-n", "-c", "3", "-i", "0.2", "-w", "60", "10.73.0.2");
        ping.Exit(0);

        // TCP's timers follow the wall clock, while the air runs on, so one pause of TCP can spoil a transfer.
        double share = 0;
        for (int transfer = 0; transfer < MostTransfers && share < LeastShare; transfer++)
        {
            share = await TransferAsync(here, there, TransferBytes);
            log.WriteLine($"TCP carried {share:P1} of the link's payload rate.");
        }

        Assert.InRange(share, LeastShare, 1);

        ToolProcess.Signal(a.Id, "TERM");
        a.Exit(0);
    }

    [SkippableFact]
    public void WithoutThePrivilegeItSaysWhatIsNeeded()
    {
        Skip.IfNot(OperatingSystem.IsLinux() && File.Exists("/dev/net/tun"), "This computer has no /dev/net/tun.");
        using NetworkNamespace here = new();
        string[] unprivileged = [ToolProcess.Require("setpriv"), "--bounding-set=-net_admin", "--inh-caps=-net_admin"];
        using ToolProcess node = here.Start(
            [.. unprivileged, Tool, "node", "--role", "a", "--profile", "loopback", "--tun", "relay0"]);
        node.Exit(2);
        Assert.Contains("CAP_NET_ADMIN", node.Errors);
    }

    /// <returns>TCP's payload after its slow start, as a share of what full, faultless frames would carry.</returns>
    private static async Task<double> TransferAsync(NetworkNamespace from, NetworkNamespace to, int length)
    {
        using var patience = new CancellationTokenSource(ToolProcess.Patience);
        byte[] sent = new byte[length], arrived = new byte[length];
        new Random(1).NextBytes(sent);
        using Socket listener = to.NewTcpSocket(), client = from.NewTcpSocket();
        listener.Bind(new IPEndPoint(IPAddress.Parse("10.73.0.2"), 0));
        listener.Listen();
        await client.ConnectAsync(listener.LocalEndPoint, patience.Token);
        using var receiver = new NetworkStream(await listener.AcceptAsync(patience.Token), ownsSocket: true);
        using var sender = new NetworkStream(client);

        Progress before = await ProgressAtB(from);
        Task sending = sender.WriteAsync(sent, patience.Token).AsTask();
        await receiver.ReadExactlyAsync(arrived.AsMemory(0, length / 4), patience.Token);
        Progress early = await ProgressAtB(from);
        await receiver.ReadExactlyAsync(arrived.AsMemory(length / 4), patience.Token);
        Progress late = await ProgressAtB(from);
        await sending;
        Assert.True(sent.AsSpan().SequenceEqual(arrived));

        // B counts whole packets, repeats included. Its next report shows what share of them was TCP's payload.
        Progress after = late;
        while (after.Seconds == late.Seconds)
        {
            await Task.Delay(50, patience.Token);
            after = await ProgressAtB(from);
        }

        double payloadShare = (double)length / (after.Bytes - before.Bytes);
        double tcpBytesPerSecond = payloadShare * (late.Bytes - early.Bytes) / (late.Seconds - early.Seconds);
        return tcpBytesPerSecond / Math.Max(early.LinkBytesPerSecond, late.LinkBytesPerSecond);
    }

    private static async Task<Progress> ProgressAtB(NetworkNamespace stations)
    {
        using Socket socket = stations.NewTcpSocket();
        await socket.ConnectAsync(IPAddress.Loopback, LivePort);
        await socket.SendAsync("GET /state HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n"u8.ToArray());
        using var reader = new StreamReader(new NetworkStream(socket));
        JsonNode report = JsonNode.Parse((await reader.ReadToEndAsync()).Split("\r\n\r\n")[1])["stations"][0]["report"];
        JsonNode received = report["received"];
        double cellsPerSecond = (double)received["data_cells"] / (double)received["busy_seconds"];
        double linkBytesPerSecond = (double)report["plan"]["planned_rate_ab"] * cellsPerSecond / 8;
        return new Progress((double)report["radio_seconds"], (long)received["bytes"], linkBytesPerSecond);
    }

    private sealed record Progress(double Seconds, long Bytes, double LinkBytesPerSecond);
}
