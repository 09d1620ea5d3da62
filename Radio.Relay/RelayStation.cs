using Radio.Devices;
using Radio.Link.Reporting;

namespace Radio.Relay;

/// <summary>Runs the relay.</summary>
internal static class RelayStation
{
    /// <summary>Returns its last report when cancelled, or when the radio's stream ends.</summary>
    public static StationReport Run(RelayOptions options, IRadio radio, CancellationToken cancellation) =>
        throw new RunFailedException("The relay is not built yet.");
}
