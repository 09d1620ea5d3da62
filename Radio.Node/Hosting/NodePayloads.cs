using Radio.Hosting.Events;
using Radio.Hosting.Files;
using Radio.Hosting.Payloads;
using Radio.Hosting.Reporting;
using Radio.Link.Delivery;
using Radio.Node.Tun;
using Radio.Theory;

namespace Radio.Node.Hosting;

/// <summary>A node's source and sink, opened for one kind of traffic.</summary>
internal sealed class NodePayloads : IDisposable
{
    private readonly IPayloadSource? _source;
    private readonly IPayloadSink? _sink;

    public NodePayloads(NodeTraffic traffic, Station role, StationMonitor monitor)
    {
        if (traffic.TunName is { } name)
        {
            var bridge = new TunBridge(name);
            _source = bridge;
            _sink = bridge.Sink;
            monitor.OnMessage(
                $"The interface {name} is ready. Give it an address with 'ip addr add', " +
                $"and then run 'ip link set {name} up'.");
        }
        else if (traffic.Generated == GeneratedTraffic.Test)
        {
            _source = new TestTrafficSource(traffic.Seed, role);
            _sink = new TestTrafficSink(traffic.Seed, role);
        }
        else if (traffic.Generated == GeneratedTraffic.Latency)
        {
            _source = new LatencyProbeSource(TimeProvider.System, () => monitor.Latest?.LinkUpSeconds is not null);
            _sink = new LatencyProbeSink(TimeProvider.System);
        }
        else
        {
            _source = OpenSource(traffic.SendPath);
            _sink = OpenSink(traffic.ReceivePath);
        }

        Source = new DigestedSource(_source);
        Sink = new DigestedSink(_sink);
    }

    public DigestedSource Source { get; }

    public DigestedSink Sink { get; }

    /// <summary>Waits until a pipe's reader has taken the last byte.</summary>
    public StationOutcome Finish(StationReport report, CancellationToken cancellation)
    {
        (_sink as PipeSink)?.Drain(cancellation);
        return new StationOutcome(report)
        {
            SentDigest = Source.Digest,
            ReceivedDigest = Sink.Digest,
            Latency = (_sink as LatencyProbeSink)?.Summary,
        };
    }

    public void Dispose()
    {
        (_source as IDisposable)?.Dispose();
        (_sink as IDisposable)?.Dispose();
    }

    private static IPayloadSource? OpenSource(string? path) => path switch
    {
        null => null,
        Paths.Standard => new PipeSource(Console.OpenStandardInput, "standard input"),
        _ when Paths.KindOf(path) == FileKind.Stream =>
            new PipeSource(() => OpenStream(path, FileAccess.Read), $"'{path}'"),
        _ => new FileSource(path),
    };

    private static IPayloadSink? OpenSink(string? path)
    {
        if (path == Paths.Standard)
        {
            Stream output = StandardOutput.Claim();
            return new PipeSink(() => output, "standard output");
        }

        return path is null ? null
            : Paths.KindOf(path) == FileKind.Stream ? new PipeSink(() => OpenStream(path, FileAccess.Write), $"'{path}'")
            : new FileSink(path);
    }

    private static FileStream OpenStream(string path, FileAccess access) =>
        new(path, FileMode.Open, access, FileShare.ReadWrite, bufferSize: 0);
}
