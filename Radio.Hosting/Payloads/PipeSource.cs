using Radio.Devices;
using Radio.Hosting.Files;
using Radio.Link.Delivery;

namespace Radio.Hosting.Payloads;

/// <summary>Standard input, a pipe or a device, read ahead on its own thread so that the radio never waits.</summary>
internal sealed class PipeSource : IPayloadSource, IDisposable
{
    /// <summary>Several frames at the highest rate.</summary>
    public const int BufferBytes = 1 << 18;

    private readonly ByteQueue _queue = new(BufferBytes);
    private volatile RunFailedException? _failure;

    /// <param name="open">Called on the background thread, because opening a FIFO waits for its writer.</param>
    /// <param name="name">What messages call it.</param>
    public PipeSource(Func<Stream> open, string name) => Background.Start("payload in", () => Pump(open, name));

    public bool Ended => _queue.Drained;

    public int Read(Span<byte> destination) => _failure is { } failure ? throw failure : _queue.Take(destination);

    public void Dispose() => _queue.Close();

    private void Pump(Func<Stream> open, string name)
    {
        try
        {
            using Stream stream = open();
            byte[] chunk = new byte[1 << 16];
            int count;
            do
            {
                count = stream.Read(chunk);
            }
            while (count > 0 && _queue.PutAll(chunk.AsSpan(0, count)));

            _queue.Close();
        }
        catch (Exception error) when (FileChecks.IsFileError(error))
        {
            // The queue stays open, so that the far node never takes a broken stream for a whole one.
            string cause = FileChecks.Reason(error);
            _failure = new RunFailedException($"Cannot read {name}: {cause}. Check what feeds it.", error);
        }
    }
}
