using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Radio.Devices;
using Radio.Theory;

namespace Radio.Loopback.Transport;

/// <summary>Reaches a medium on this computer, waiting for it to appear, and makes the handshake.</summary>
internal sealed class Dialler(int port, Action<string> warn)
{
    private const string StartAdvice = "Start 'relaysdr medium' with the same profile.";

    private static readonly TimeSpan RetryTime = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan QuietTime = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan HandshakeTime = TimeSpan.FromSeconds(10);

    /// <summary>How long to wait for a medium to start listening.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(60);

    /// <summary>False sends all samples through the socket, as on systems other than Linux.</summary>
    public bool SharesMemory { get; init; } = true;

    public (IRadio Antenna, ConverterSettings? Converter) Connect(
        Station station, double sampleRateHz, CancellationToken cancellation)
    {
        var wire = new Wire(Dial(cancellation));
        SharedRings? shared = null;
        try
        {
            Welcome welcome = Handshake(wire, new Request(station, sampleRateHz), ref shared, cancellation);
            var radio = new SocketRadio(wire, shared, welcome.ToInfo(sampleRateHz));
            return (radio, welcome.Converter.Bits > 0 ? welcome.Converter : null);
        }
        catch
        {
            wire.Dispose();
            shared?.Dispose();
            throw;
        }
    }

    private Socket Dial(CancellationToken cancellation)
    {
        var waited = Stopwatch.StartNew();
        bool warned = false;
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
            try
            {
                socket.Connect(IPAddress.Loopback, port);
                return socket;
            }
            catch (SocketException error)
            {
                socket.Dispose();
                if (waited.Elapsed >= Patience)
                {
                    throw new RunFailedException($"No loopback medium answers on port {port}. {StartAdvice}", error);
                }
            }

            if (!warned && waited.Elapsed >= QuietTime)
            {
                warned = true;
                warn($"Waiting for the loopback medium on port {port}. {StartAdvice}");
            }

            Thread.Sleep(RetryTime);
        }
    }

    private Welcome Handshake(Wire wire, Request request, ref SharedRings? shared, CancellationToken cancellation)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(HandshakeTime);
        try
        {
            // The medium speaks first, so nothing is ever sent to another program.
            Greeting greeting = wire.Receive<Greeting>(deadline.Token);
            if (greeting.Magic != Protocol.FromMedium.Magic)
            {
                throw new InvalidDataException();
            }

            wire.Send(Protocol.FromStation, deadline.Token);
            if (greeting.Version != Protocol.Version)
            {
                throw new BadInputException(
                    $"The loopback medium on port {port} is from another version of RelaySdr. " +
                    "Use one version for all.");
            }

            wire.Send(MessageKind.Request, request, deadline.Token);
            Header offer = wire.Receive<Header>(deadline.Token);
            Guid name = wire.ReceiveBody<Guid>(offer, MessageKind.MemoryOffer, deadline.Token);
            shared = SharesMemory && name != Guid.Empty ? SharedRings.TryMap(name, atMedium: false) : null;
            SharedRings.Unlink(name);
            wire.Send(MessageKind.MemoryAnswer, shared is not null, deadline.Token);

            Header header = wire.Receive<Header>(deadline.Token);
            return header.Kind switch
            {
                MessageKind.Refused => throw new BadInputException(wire.ReceiveText(header, deadline.Token)),
                MessageKind.Stopped => throw new RunFailedException(wire.ReceiveText(header, deadline.Token)),
                _ => wire.ReceiveBody<Welcome>(header, MessageKind.Welcome, deadline.Token),
            };
        }
        catch (Exception error) when (error is IOException or InvalidDataException or OperationCanceledException)
        {
            cancellation.ThrowIfCancellationRequested();
            throw new RunFailedException(
                $"What listens on port {port} does not answer as a loopback medium. " +
                "Stop it, or change [loopback] port in the profile.",
                error);
        }
    }
}
