using Radio.Devices;
using Radio.Hosting;
using Radio.Hosting.Reporting;
using Radio.Hosting.Streaming;

namespace Radio.Relay;

/// <summary>Runs the relay.</summary>
internal static class RelayStation
{
    /// <summary>Returns its last report when cancelled, or when the radio's stream ends.</summary>
    public static StationReport Run(RelayOptions options, IRadio radio, CancellationToken cancellation)
    {
        options.Scheme.RequirePossible(radio.Info.InBand, radio.Info.Duplex);
        using StationRuntime runtime =
            new(radio, options.Air, options.Observer, options.ParallelDecoding, cancellation);
        RelayLink link = new(options, runtime);
        try
        {
            runtime.Run(link.Step);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            // This is how a relay ends.
        }

        return link.Report();
    }
}
