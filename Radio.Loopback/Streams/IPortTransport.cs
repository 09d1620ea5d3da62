namespace Radio.Loopback.Streams;

/// <summary>Tells the medium when a delay is that of its own connection threads, and no fault of the station.</summary>
internal interface IPortTransport
{
    /// <summary>The station has sent samples that are not yet in its transmit queue.</summary>
    bool HoldsWrites { get; }

    /// <summary>The connection is full because the station is not reading.</summary>
    bool WaitsForStation { get; }
}
