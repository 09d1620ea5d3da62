using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Radio.Devices;
using Radio.Dsp;
using Radio.Loopback.Streams;

namespace Radio.Loopback.Transport;

/// <summary>The medium's end of one station's connection: the handshake, then a thread for each direction.</summary>
internal sealed class StationConnection(Medium medium, Wire wire, Action<string> log) : IPortTransport
{
    private static readonly TimeSpan HandshakeTime = TimeSpan.FromSeconds(10);

    private volatile bool holdsMessage;

    public bool HoldsWrites => holdsMessage || wire.HasUnreadBytes;

    public bool WaitsForStation => wire.WaitingToSend;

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
        var sender = new Thread(() => SendReceived(port, abort)) { Name = $"Loopback to {port.Station}", IsBackground = true };
        sender.Start();
        TakeWrites(port, radio, abort);
        wire.Drain(abort);
        sender.Join();
        log($"Left: {port.Station.Title()}.");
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
            return Open(wire.ReceiveBody<Request>(header, MessageKind.Request, deadline.Token), deadline.Token);
        }
        catch (Exception error) when (error is IOException or InvalidDataException or OperationCanceledException)
        {
            log("Ignored a connection that did not come from a station. If another program uses this port, change [loopback] port.");
            return null;
        }
    }

    private Port? Open(Request request, CancellationToken cancellation)
    {
        try
        {
            if (request.SampleRateHz != medium.Settings.SampleRateHz)
            {
                throw new BadInputException(
                    $"The station's sample rate is {request.SampleRateHz:0.###} S/s but the loopback medium's is {medium.Settings.SampleRateHz:0.###} S/s. Give both the same profile.");
            }

            return medium.OpenPort(Enum.IsDefined(request.Station) ? request.Station : throw new InvalidDataException());
        }
        catch (Exception error) when (error is BadInputException or RunFailedException)
        {
            log($"Refused a station. {error.Message}");
            wire.SendText(error is BadInputException ? MessageKind.Refused : MessageKind.Stopped, error.Message, cancellation);
            return null;
        }
    }

    private void TakeWrites(Port port, PortRadio radio, CancellationToken abort)
    {
        var buffer = new Complex32[Protocol.MostSamples];
        try
        {
            while (true)
            {
                Header header = wire.Receive<Header>(abort);
                if (header is { Kind: MessageKind.Start, BodyBytes: 0 })
                {
                    port.Start();
                    continue;
                }

                Span<Complex32> samples = buffer.AsSpan(0, Wire.SamplesAfter(header));
                wire.Receive(MemoryMarshal.AsBytes(samples), abort);
                holdsMessage = true;
                radio.Write(samples, header.FirstSample, abort);
                holdsMessage = false;
            }
        }
        catch (Exception error) when (error is InvalidDataException or ArgumentOutOfRangeException)
        {
            port.Leave($"The loopback medium could not make sense of what {port.Station.Title()} sent. Start the station again.");
        }
        catch (Exception error) when (error is IOException or RunFailedException or OperationCanceledException)
        {
            radio.Dispose();
        }
    }

    private void SendReceived(Port port, CancellationToken abort)
    {
        try
        {
            RadioInfo info = port.Info;
            ConverterSettings converter = medium.Settings.ConverterFor(port.Station) ?? default;
            wire.Send(MessageKind.Welcome, new Welcome(info.InBand, info.SharedClock, info.Paced, info.LeadSamples, converter), abort);
            wire.SendText(MessageKind.Stopped, SendSamples(port, abort), abort);
        }
        catch (Exception error) when (error is IOException or OperationCanceledException)
        {
            port.Leave($"The loopback medium lost its connection to {port.Station.Title()}.");
        }

        wire.FinishSending();
    }

    /// <summary>Returns the reason why the stream ended.</summary>
    private string SendSamples(Port port, CancellationToken abort)
    {
        try
        {
            while (true)
            {
                RadioRead read = port.Receive.Read(MemoryMarshal.Cast<byte, Complex32>(wire.Body), abort);
                MessageKind kind = read.AfterUnknownGap ? MessageKind.SamplesAfterUnknownGap : MessageKind.Samples;
                wire.Send(new Header(kind, read.Count * Unsafe.SizeOf<Complex32>(), read.FirstSample, port.Receive.Counters), abort);
            }
        }
        catch (RunFailedException stop)
        {
            return stop.Message;
        }
    }
}
