using Radio.Devices;
using Radio.Hosting.Files;
using Radio.Link.Delivery;

namespace Radio.Hosting.Payloads;

/// <summary>
/// Standard output, a pipe or a device, written on a thread of its own. A slow reader fills the buffer and then holds
/// back the far node through the acknowledgements; it never holds up the radio.
/// </summary>
internal sealed class PipeSink : IPayloadSink, IDisposable
{
    public const int BufferBytes = 1 << 20;

    private readonly ByteQueue _queue = new(BufferBytes);
    private readonly Thread _writer;
    private volatile RunFailedException? _failure;

    /// <param name="open">Called on the background thread, because opening a FIFO waits for its reader.</param>
    /// <param name="name">What messages call it.</param>
    public PipeSink(Func<Stream> open, string name) =>
        _writer = Background.Start("payload out", () => Pump(open, name));

    public int Write(ReadOnlySpan<byte> bytes) => _failure is { } failure ? throw failure : _queue.Put(bytes);

    public void Complete() => _queue.Close();

    /// <summary>After <see cref="Complete"/>, waits until the reader has taken every byte.</summary>
    public void Drain(CancellationToken cancellation)
    {
        while (!_writer.Join(millisecondsTimeout: 50))
        {
            cancellation.ThrowIfCancellationRequested();
        }

        if (_failure is { } failure)
        {
            throw failure;
        }
    }

    public void Dispose() => _queue.Close();

    private void Pump(Func<Stream> open, string name)
    {
        try
        {
            using Stream stream = open();
            byte[] chunk = new byte[1 << 16];
            while (_queue.TakeSome(chunk) is > 0 and int count)
            {
                stream.Write(chunk, 0, count);
            }
        }
        catch (Exception error) when (FileChecks.IsFileError(error))
        {
            string cause = FileChecks.Reason(error);
            _failure = new RunFailedException(
                $"Cannot write to {name}: {cause}. Whatever is behind it must take all of the received bytes.", error);
        }
    }
}
