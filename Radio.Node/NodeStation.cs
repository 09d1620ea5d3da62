using Radio.Devices;
using Radio.Hosting.Reporting;
using Radio.Hosting.Streaming;
using Radio.Link.Delivery;

namespace Radio.Node;

/// <summary>Runs one node.</summary>
internal static class NodeStation
{
    /// <summary>
    /// Returns once both payloads are through, in the state "done", or in another state if the radio's stream ends
    /// first. Cancelling throws <see cref="OperationCanceledException"/>.
    /// </summary>
    public static StationReport Run(
        NodeOptions options, IRadio radio, IPayloadSource source, IPayloadSink sink, CancellationToken cancellation)
    {
        using StationRuntime runtime =
            new(radio, options.Air, options.Observer, options.ParallelDecoding, cancellation);
        NodeLink link = new(options, runtime, source, sink);
        runtime.Run(link.Step);
        return link.Report();
    }
}
