using System.Net.Sockets;
using Radio.Devices;
using Radio.Dsp;

namespace Radio.Loopback.Transport;

/// <summary>The radio of a station whose medium is in another process, up to its receive gain.</summary>
internal sealed class SocketRadio(Wire wire, SharedRings? shared, RadioInfo info) : IRadio
{
    private static readonly TimeSpan GoodbyeTime = TimeSpan.FromSeconds(2);

    private readonly SampleChannel channel = new(wire, shared);
    private readonly Lock sending = new();
    private readonly Lock receiving = new();
    private readonly Lock counting = new();
    private RadioCounters counters;
    private RadioRead unread;
    private long written;
    private volatile bool started;
    private volatile string? stoppedBecause;
    private int disposed;

    public RadioInfo Info => info;

    public RadioCounters Counters
    {
        get
        {
            lock (counting)
            {
                return counters;
            }
        }
    }

    public RadioRead Read(Span<Complex32> destination, CancellationToken cancellation)
    {
        ArgumentOutOfRangeException.ThrowIfZero(destination.Length);
        using Lock.Scope scope = receiving.EnterScope();
        ThrowIfStopped(cancellation);
        try
        {
            Start(cancellation);
            while (unread.Count == 0)
            {
                cancellation.ThrowIfCancellationRequested();
                ReceiveHeader(cancellation);
            }

            RadioRead read = unread with { Count = Math.Min(unread.Count, destination.Length) };
            channel.Take(destination[..read.Count], cancellation);
            unread = new RadioRead(unread.Count - read.Count, unread.FirstSample + read.Count);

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
        ArgumentOutOfRangeException.ThrowIfLessThan(firstSample, written);
        using Lock.Scope scope = sending.EnterScope();
        ThrowIfStopped(cancellation);
        try
        {
            started = true;
            do
            {
                int count = Math.Min(samples.Length, Protocol.MostSamples);
                samples[..count].CopyTo(channel.Reserve(count));
                channel.Send(new RadioRead(count, firstSample), default, cancellation);
                written = firstSample += count;
                samples = samples[count..];
            }
            while (!samples.IsEmpty);
        }
        catch (Exception error) when (IsLostConnection(error))
        {
            throw Lost(error);
        }
    }

    /// <summary>Returns once the medium has taken all that was written and has freed the station's place.</summary>
    public void Dispose()
    {
        if (Interlocked.Exchange(ref disposed, 1) == 0)
        {
            stoppedBecause ??= "The loopback radio has been closed.";
            using var patience = new CancellationTokenSource(GoodbyeTime);
            wire.FinishSending();
            wire.Drain(patience.Token);
            wire.Dispose();

            // Closing the socket has ended any read or write. None may be copying when the memory goes.
            using Lock.Scope noRead = receiving.EnterScope();
            using Lock.Scope noWrite = sending.EnterScope();
            shared?.Dispose();
        }
    }

    private static bool IsLostConnection(Exception error) =>
        error is IOException or InvalidDataException or SocketException or ObjectDisposedException;

    private RunFailedException Lost(Exception cause) =>
        new(stoppedBecause ?? "The connection to the loopback medium was lost. Start the medium again, and then the stations.", cause);

    private void ThrowIfStopped(CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        if (stoppedBecause is { } reason)
        {
            throw new RunFailedException(reason);
        }
    }

    // A write under way starts the clock too, and may be waiting for this thread to read.
    private void Start(CancellationToken cancellation)
    {
        if (!started && sending.TryEnter())
        {
            try
            {
                wire.Send(new Header(MessageKind.Start, 0), cancellation);
                started = true;
            }
            finally
            {
                sending.Exit();
            }
        }
    }

    private void ReceiveHeader(CancellationToken cancellation)
    {
        Header header = channel.ReceiveHeader(cancellation);
        if (header.Kind == MessageKind.Stopped)
        {
            stoppedBecause ??= wire.ReceiveText(header, cancellation);
            ThrowIfStopped(CancellationToken.None);
        }

        unread = channel.Open(header);
        lock (counting)
        {
            counters = header.Counters;
        }
    }
}
