using Radio.Devices;
using Radio.Dsp;
using Radio.Loopback.Streams;
using Radio.Theory;

namespace Radio.Loopback.Transport;

/// <summary>The medium's end of one station's connection: the handshake, then a thread for each direction.</summary>
internal sealed class StationConnection(Medium medium, Wire wire, Action<string> log) : IPortTransport, IDisposable
{
    private static readonly TimeSpan HandshakeTime = TimeSpan.FromSeconds(10);

    private SharedRings? _shared;
    private volatile SampleForwarder? _forwarder;
    private volatile bool _holdsMessage;

    public bool HoldsWrites => _holdsMessage || wire.HasUnreadBytes;

    public bool WaitsForStation => wire.WaitingToSend;

    public bool TryForward() => _forwarder?.TryForward() ?? false;

    /// <summary>Serves the station until it hangs up.</summary>
    /// <param name="farewell">Tells the station that the medium is stopping.</param>
    /// <param name="abort">Gives up on a station that does not hang up.</param>
    public void Serve(CancellationToken farewell, CancellationToken abort)
    {
        if (Admit(farewell) is not { } port)
        {
            return;
        }

        log($"Connected: {port.Station.Title()}.");
        port.Transport = this;
        using var radio = new PortRadio(port);
        using CancellationTokenRegistration stop = farewell.Register(() => port.Leave(Medium.StoppedMessage));
        var channel = new SampleChannel(wire, _shared);
        var sender = new Thread(() => SendReceived(port, channel, abort))
        {
            Name = $"Loopback to {port.Station}",
            IsBackground = true,
        };
        sender.Start();
        TakeWrites(port, radio, channel, abort);
        wire.Drain(abort);
        sender.Join();
        log($"Left: {port.Station.Title()}.");
    }

    public void Dispose()
    {
        wire.Dispose();
        _shared?.Dispose();
    }

    private Port? Admit(CancellationToken farewell)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(farewell);
        deadline.CancelAfter(HandshakeTime);
        try
        {
            wire.Send(Protocol.FromMedium, deadline.Token);
            Greeting greeting = wire.Receive<Greeting>(deadline.Token);
            if (greeting.Magic == Protocol.FromStation.Magic && greeting.Version != Protocol.Version)
            {
                log("Refused a station from another version of RelaySdr. Use one version for all.");
                return null;
            }

            Header header = greeting == Protocol.FromStation ? wire.Receive<Header>(deadline.Token) : default;
            Request request = wire.ReceiveBody<Request>(header, MessageKind.Request, deadline.Token);
            OfferMemory(deadline.Token);
            return Open(request, deadline.Token);
        }
        catch (Exception error) when (error is IOException or InvalidDataException or OperationCanceledException)
        {
            log("Ignored a connection that did not come from a station. " +
                "If another program uses this port, change [loopback] port.");
            return null;
        }
    }

    private void OfferMemory(CancellationToken cancellation)
    {
        var name = Guid.NewGuid();
        try
        {
            _shared = SharedRings.TryMap(name, atMedium: true);
            wire.Send(MessageKind.MemoryOffer, _shared is null ? Guid.Empty : name, cancellation);
            Header answer = wire.Receive<Header>(cancellation);
            if (!wire.ReceiveBody<bool>(answer, MessageKind.MemoryAnswer, cancellation))
            {
                _shared?.Dispose();
                _shared = null;
            }
        }
        finally
        {
            SharedRings.Unlink(name);
        }
    }

    private Port? Open(Request request, CancellationToken cancellation)
    {
        try
        {
            if (request.SampleRateHz != medium.Settings.SampleRateHz)
            {
                throw new BadInputException(
                    $"The station's sample rate is {request.SampleRateHz:0.###} S/s " +
                    $"but the loopback medium's is {medium.Settings.SampleRateHz:0.###} S/s. " +
                    "Give both the same profile.");
            }

            Station station = Enum.IsDefined(request.Station) ? request.Station : throw new InvalidDataException();
            return medium.OpenPort(station, lendsThread: true);
        }
        catch (Exception error) when (error is BadInputException or RunFailedException)
        {
            log($"Refused a station. {error.Message}");
            MessageKind kind = error is BadInputException ? MessageKind.Refused : MessageKind.Stopped;
            wire.SendText(kind, error.Message, cancellation);
            return null;
        }
    }

    private void TakeWrites(Port port, PortRadio radio, SampleChannel channel, CancellationToken abort)
    {
        try
        {
            while (true)
            {
                Header header = channel.ReceiveHeader(abort);
                if (header is { Kind: MessageKind.Start, BodyBytes: 0 })
                {
                    port.Start();
                    continue;
                }

                if (header is { Kind: MessageKind.NewBurst, BodyBytes: 0 })
                {
                    radio.RestartTransmission();
                    continue;
                }

                ReadOnlySpan<Complex32> samples = channel.Borrow(channel.Open(header).Count, abort);
                _holdsMessage = true;
                radio.Write(samples, header.FirstSample, abort);
                _holdsMessage = false;
            }
        }
        catch (Exception error) when (error is InvalidDataException or ArgumentOutOfRangeException)
        {
            port.Leave($"The loopback medium could not make sense of what {port.Station.Title()} sent. " +
                "Start the station again.");
        }
        catch (Exception error) when (error is IOException or RunFailedException or OperationCanceledException)
        {
            radio.Dispose();
        }
    }

    private void SendReceived(Port port, SampleChannel channel, CancellationToken abort)
    {
        try
        {
            wire.Send(MessageKind.Welcome, Welcome.From(port.Info, medium.Settings.ConverterFor(port.Station)), abort);
            _forwarder = new SampleForwarder(port.Receive, channel);
            wire.SendText(MessageKind.Stopped, _forwarder.Run(abort), abort);
        }
        catch (Exception error) when (error is IOException or OperationCanceledException)
        {
            port.Leave($"The loopback medium lost its connection to {port.Station.Title()}.");
        }

        wire.FinishSending();
    }
}
