using Radio.Devices;
using Radio.Link.Delivery;
using Radio.Link.Reporting;

namespace Radio.Node;

/// <summary>Runs one node.</summary>
internal static class NodeStation
{
    /// <summary>Returns once both payloads are through. Cancelling throws <see cref="OperationCanceledException"/>.</summary>
    public static StationReport Run(NodeOptions options, IRadio radio, IPayloadSource source, IPayloadSink sink, CancellationToken cancellation) =>
        throw new RunFailedException("The node is not built yet.");
}
