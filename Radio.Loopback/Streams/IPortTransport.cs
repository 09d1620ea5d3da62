namespace Radio.Loopback.Streams;

/// <summary>
/// Carries a port's samples to another process, and tells the medium when a delay is no fault of the station.
/// </summary>
internal interface IPortTransport
{
    /// <summary>The station has sent samples that are not yet in its transmit queue.</summary>
    bool HoldsWrites { get; }

    /// <summary>The connection is full because the station is not reading.</summary>
    bool WaitsForStation { get; }

    /// <summary>Sends what the port has received, as far as that needs no waiting.</summary>
    /// <returns>False if it has left something for its own thread to do.</returns>
    bool TryForward();
}
