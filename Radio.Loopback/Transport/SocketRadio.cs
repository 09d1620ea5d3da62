using System.Net.Sockets;
using System.Runtime.InteropServices;
using Radio.Devices;
using Radio.Dsp;

namespace Radio.Loopback.Transport;

/// <summary>The radio of a station whose medium is in another process, up to its receive gain.</summary>
internal sealed class SocketRadio(Wire wire, RadioInfo info) : IRadio
{
    private static readonly TimeSpan GoodbyeTime = TimeSpan.FromSeconds(2);

    private readonly Lock sending = new();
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
        ThrowIfStopped(cancellation);
        try
        {
            Start(cancellation);
            while (unread.Count == 0)
            {
                ReceiveHeader(cancellation);
            }

            RadioRead read = unread with { Count = Math.Min(unread.Count, destination.Length) };
            wire.Receive(MemoryMarshal.AsBytes(destination[..read.Count]), cancellation);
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
        ThrowIfStopped(cancellation);
        try
        {
            started = true;
            lock (sending)
            {
                do
                {
                    int count = Math.Min(samples.Length, Protocol.MostSamples);
                    ReadOnlySpan<byte> body = MemoryMarshal.AsBytes(samples[..count]);
                    body.CopyTo(wire.Body);
                    wire.Send(new Header(MessageKind.Samples, body.Length, firstSample), cancellation);
                    written = firstSample += count;
                    samples = samples[count..];
                }
                while (!samples.IsEmpty);
            }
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
        Header header = wire.Receive<Header>(cancellation);
        if (header.Kind == MessageKind.Stopped)
        {
            stoppedBecause ??= wire.ReceiveText(header, cancellation);
            ThrowIfStopped(CancellationToken.None);
        }

        unread = new RadioRead(Wire.SamplesAfter(header), header.FirstSample, header.Kind == MessageKind.SamplesAfterUnknownGap);
        lock (counting)
        {
            counters = header.Counters;
        }
    }
}
