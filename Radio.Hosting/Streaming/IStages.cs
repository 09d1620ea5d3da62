namespace Radio.Hosting.Streaming;

/// <summary>The stages between a radio and a station's logic: receive and cancel, and modulate and transmit.</summary>
internal interface IStages : IDisposable
{
    /// <summary>Blocks that the radio has delivered and the station has not yet begun.</summary>
    int Backlog { get; }

    /// <summary>Whether <see cref="RentFrame"/> would have to wait for the radio.</summary>
    bool IsTransmitterFull { get; }

    /// <summary>Runs the station's logic on this thread. The other members are for that logic.</summary>
    void Run(Action logic);

    /// <summary>The next block, or null once the stream has ended.</summary>
    ReceivedBlock? Receive();

    void Return(ReceivedBlock block);

    OutgoingFrame RentFrame();

    void Send(OutgoingFrame frame);
}
