using System.Net.Sockets;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Radio.Dsp;

namespace Radio.Loopback.Transport;

/// <summary>
/// Messages over a socket, for one sending and one receiving thread. It sleeps in the kernel, allocates nothing,
/// and throws <see cref="IOException"/> when the connection is lost.
/// </summary>
internal sealed class Wire : IDisposable
{
    private const int SocketBufferBytes = 1 << 18;
    private const int CancellationCheckMicroseconds = 50_000;

    private static readonly int HeaderBytes = Unsafe.SizeOf<Header>();

    private readonly byte[] _outgoing = new byte[HeaderBytes + (Protocol.MostSamples * Unsafe.SizeOf<Complex32>())];
    private readonly Socket _socket;
    private volatile bool _waitingToSend;
    private ReadOnlyMemory<byte> _unsent;

    // A transfer that was cancelled half way leaves the other side out of step for good.
    private bool _sendTorn;
    private bool _receiveTorn;

    public Wire(Socket socket)
    {
        _socket = socket;
        socket.NoDelay = true;
        socket.Blocking = false;
        socket.SendBufferSize = socket.ReceiveBufferSize = SocketBufferBytes;
    }

    /// <summary>Where the body of the next message to send goes.</summary>
    public Span<byte> Body => _outgoing.AsSpan(HeaderBytes);

    /// <summary>The other side is not taking what is sent.</summary>
    public bool WaitingToSend => _waitingToSend;

    /// <summary>No part of a posted header is still to be sent.</summary>
    public bool IsClear => _unsent.IsEmpty;

    public bool HasUnreadBytes
    {
        get
        {
            try
            {
                return _socket.Available > 0;
            }
            catch (Exception error) when (error is SocketException or ObjectDisposedException)
            {
                return false;
            }
        }
    }

    public void Send(Greeting greeting, CancellationToken cancellation) =>
        Send(MemoryMarshal.AsBytes([greeting]), cancellation);

    /// <summary>Sends a message whose body is already in <see cref="Body"/>.</summary>
    public void Send(Header header, CancellationToken cancellation)
    {
        Send(_unsent.Span, cancellation);
        _unsent = default;
        MemoryMarshal.Write(_outgoing, header);
        Send(_outgoing.AsSpan(0, HeaderBytes + header.BodyBytes), cancellation);
    }

    /// <summary>
    /// Sends a header alone without waiting, while <see cref="IsClear"/>. What the socket does not take goes out before
    /// the next message, which is also where a lost connection shows.
    /// </summary>
    public void Post(Header header)
    {
        MemoryMarshal.Write(_outgoing, header);
        int count = _socket.Send(_outgoing.AsSpan(0, HeaderBytes), SocketFlags.None, out _);
        _unsent = _outgoing.AsMemory(count..HeaderBytes);
    }

    public void Send<T>(MessageKind kind, T body, CancellationToken cancellation)
        where T : unmanaged
    {
        MemoryMarshal.Write(Body, body);
        Send(new Header(kind, Unsafe.SizeOf<T>()), cancellation);
    }

    public void SendText(MessageKind kind, string text, CancellationToken cancellation) =>
        Send(new Header(kind, Math.Min(Encoding.UTF8.GetBytes(text, Body), Protocol.MostTextBytes)), cancellation);

    public T Receive<T>(CancellationToken cancellation)
        where T : unmanaged
    {
        T value = default;
        Receive(MemoryMarshal.AsBytes(new Span<T>(ref value)), cancellation);
        return value;
    }

    /// <exception cref="InvalidDataException">The header announces anything but such a body.</exception>
    public T ReceiveBody<T>(Header header, MessageKind kind, CancellationToken cancellation)
        where T : unmanaged =>
        header.Kind == kind && header.BodyBytes == Unsafe.SizeOf<T>()
            ? Receive<T>(cancellation)
            : throw new InvalidDataException();

    public string ReceiveText(Header header, CancellationToken cancellation)
    {
        bool fits = header.BodyBytes is >= 0 and <= Protocol.MostTextBytes;
        byte[] bytes = fits ? new byte[header.BodyBytes] : throw new InvalidDataException();
        Receive(bytes, cancellation);
        return string.Concat(Encoding.UTF8.GetString(bytes).Select(letter => char.IsControl(letter) ? ' ' : letter));
    }

    public void Receive(Span<byte> destination, CancellationToken cancellation)
    {
        ThrowIfTorn(_receiveTorn);
        while (!destination.IsEmpty)
        {
            int count = _socket.Receive(destination, SocketFlags.None, out SocketError error);
            if (error == SocketError.WouldBlock)
            {
                Wait(SelectMode.SelectRead, cancellation);
                continue;
            }

            ThrowIfTorn(error != SocketError.Success || count == 0);
            destination = destination[count..];
            _receiveTorn = !destination.IsEmpty;
        }
    }

    /// <summary>Tells the other side that nothing more will come.</summary>
    public void FinishSending()
    {
        try
        {
            _socket.Shutdown(SocketShutdown.Send);
        }
        catch (SocketException)
        {
            // The other side has gone already.
        }
    }

    /// <summary>
    /// Throws away what comes until the other side finishes. Closing sooner could destroy what was sent last.
    /// </summary>
    public void Drain(CancellationToken cancellation)
    {
        var discarded = new byte[1 << 16];
        while (!cancellation.IsCancellationRequested)
        {
            if (_socket.Poll(CancellationCheckMicroseconds, SelectMode.SelectRead)
                && _socket.Receive(discarded, SocketFlags.None, out SocketError error) == 0
                && error != SocketError.WouldBlock)
            {
                return;
            }
        }
    }

    public void Dispose() => _socket.Dispose();

    private static void ThrowIfTorn(bool torn)
    {
        if (torn)
        {
            throw new IOException("The connection has ended.");
        }
    }

    private void Send(ReadOnlySpan<byte> bytes, CancellationToken cancellation)
    {
        ThrowIfTorn(_sendTorn);
        while (!bytes.IsEmpty)
        {
            int count = _socket.Send(bytes, SocketFlags.None, out SocketError error);
            _waitingToSend = error == SocketError.WouldBlock;
            if (_waitingToSend)
            {
                Wait(SelectMode.SelectWrite, cancellation);
                continue;
            }

            ThrowIfTorn(error != SocketError.Success);
            bytes = bytes[count..];
            _sendTorn = !bytes.IsEmpty;
        }
    }

    private void Wait(SelectMode mode, CancellationToken cancellation)
    {
        while (!_socket.Poll(CancellationCheckMicroseconds, mode))
        {
            cancellation.ThrowIfCancellationRequested();
        }
    }
}
