using System.Net.Sockets;
using Radio.Devices;
using Radio.Dsp;

namespace Radio.Loopback.Transport;

/// <summary>The radio of a station whose medium is in another process, up to its receive gain.</summary>
internal sealed class SocketRadio(Wire wire, SharedRings? shared, RadioInfo info) : IRadio
{
    private const string LostMessage =
        "The connection to the loopback medium was lost. Start the medium again, and then the stations.";

    private static readonly TimeSpan GoodbyeTime = TimeSpan.FromSeconds(2);

    private readonly SampleChannel _channel = new(wire, shared);
    private readonly Lock _sending = new();
    private readonly Lock _receiving = new();
    private readonly Lock _counting = new();
    private RadioCounters _counters;
    private RadioRead _unread;
    private long _written;
    private volatile bool _started;
    private int _restartsAsked;
    private volatile string? _stoppedBecause;
    private int _disposed;

    public RadioInfo Info => info;

    public RadioCounters Counters
    {
        get
        {
            lock (_counting)
            {
                return _counters;
            }
        }
    }

    public RadioRead Read(Span<Complex32> destination, CancellationToken cancellation)
    {
        ArgumentOutOfRangeException.ThrowIfZero(destination.Length);
        using Lock.Scope scope = _receiving.EnterScope();
        ThrowIfStopped(cancellation);
        try
        {
            Start(cancellation);
            while (_unread.Count == 0)
            {
                cancellation.ThrowIfCancellationRequested();
                ReceiveHeader(cancellation);
            }

            RadioRead read = _unread with { Count = Math.Min(_unread.Count, destination.Length) };
            _channel.Take(destination[..read.Count], cancellation);
            _unread = new RadioRead(_unread.Count - read.Count, _unread.FirstSample + read.Count);

            // Dispose, on another thread, takes bytes from the same stream.
            ThrowIfStopped(CancellationToken.None);
            return read;
        }
        catch (Exception error) when (IsLostConnection(error))
        {
            throw Lost(error);
        }
    }

    public void Write(ReadOnlySpan<Complex32> samples, long firstSample, CancellationToken cancellation)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(firstSample, _written);
        using Lock.Scope scope = _sending.EnterScope();
        ThrowIfStopped(cancellation);
        try
        {
            _started = true;
            if (Interlocked.Exchange(ref _restartsAsked, 0) > 0)
            {
                wire.Send(new Header(MessageKind.NewBurst, 0), cancellation);
            }

            do
            {
                int count = Math.Min(samples.Length, Protocol.MostSamples);
                samples[..count].CopyTo(_channel.Reserve(count));
                _channel.Send(new RadioRead(count, firstSample), default, cancellation);
                _written = firstSample += count;
                samples = samples[count..];
            }
            while (!samples.IsEmpty);
        }
        catch (Exception error) when (IsLostConnection(error))
        {
            throw Lost(error);
        }
    }

    /// <summary>The request goes with the next write, so that this never waits for the connection.</summary>
    public void RestartTransmission() => Interlocked.Increment(ref _restartsAsked);

    /// <summary>Returns once the medium has taken all that was written and has freed the station's place.</summary>
    public void Dispose()
    {
        if (Interlocked.Exchange(ref _disposed, 1) == 0)
        {
            _stoppedBecause ??= "The loopback radio has been closed.";
            using var patience = new CancellationTokenSource(GoodbyeTime);
            wire.FinishSending();
            wire.Drain(patience.Token);
            wire.Dispose();

            // Closing the socket has ended any read or write. None may be copying when the memory goes.
            using Lock.Scope noRead = _receiving.EnterScope();
            using Lock.Scope noWrite = _sending.EnterScope();
            shared?.Dispose();
        }
    }

    private static bool IsLostConnection(Exception error) =>
        error is IOException or InvalidDataException or SocketException or ObjectDisposedException;

    private RunFailedException Lost(Exception cause) => new(_stoppedBecause ?? LostMessage, cause);

    private void ThrowIfStopped(CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        if (_stoppedBecause is { } reason)
        {
            throw new RunFailedException(reason);
        }
    }

    // A write under way starts the clock too, and may be waiting for this thread to read.
    private void Start(CancellationToken cancellation)
    {
        if (!_started && _sending.TryEnter())
        {
            try
            {
                wire.Send(new Header(MessageKind.Start, 0), cancellation);
                _started = true;
            }
            finally
            {
                _sending.Exit();
            }
        }
    }

    private void ReceiveHeader(CancellationToken cancellation)
    {
        Header header = _channel.ReceiveHeader(cancellation);
        if (header.Kind == MessageKind.Stopped)
        {
            _stoppedBecause ??= wire.ReceiveText(header, cancellation);
            ThrowIfStopped(CancellationToken.None);
        }

        _unread = _channel.Open(header);
        lock (_counting)
        {
            _counters = header.Counters;
        }
    }
}
