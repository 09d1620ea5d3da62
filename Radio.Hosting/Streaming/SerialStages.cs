using Radio.Devices;
using Radio.Link.Frames;

namespace Radio.Hosting.Streaming;

/// <summary>
/// All stages in turn on the logic's own thread, for a radio that waits for the station. Where stations already fill
/// the cores, more threads would add only wake-ups and cold caches.
/// </summary>
internal sealed class SerialStages : IStages
{
    private readonly ReceivedBlock _block = new();
    private readonly OutgoingFrame _frame;
    private readonly BlockReader _reader;
    private readonly FrameWriter _writer;
    private readonly EchoStage? _echo;
    private readonly CancellationToken _cancellation;

    public SerialStages(IRadio radio, FrameLayout layout, EchoStage? echo, CancellationToken cancellation)
    {
        _frame = new OutgoingFrame(layout);
        _reader = new BlockReader(radio);
        _writer = new FrameWriter(radio, layout, echo is null ? null : echo.Sent);
        _echo = echo;
        _cancellation = cancellation;
    }

    public int Backlog => 0;

    public bool IsTransmitterFull => false;

    public void Run(Action logic)
    {
        try
        {
            _writer.Start(_cancellation);
            logic();
        }
        catch (Exception) when (_cancellation.IsCancellationRequested)
        {
            // Whatever is thrown once the station is stopping is a consequence, not the cause.
            throw new OperationCanceledException(_cancellation);
        }
    }

    public ReceivedBlock? Receive()
    {
        _cancellation.ThrowIfCancellationRequested();
        if (!_reader.Read(_block, _cancellation))
        {
            return null;
        }

        _echo?.Cancel(_block);
        return _block;
    }

    public void Return(ReceivedBlock block)
    {
    }

    public OutgoingFrame RentFrame() => _frame;

    public void Send(OutgoingFrame frame) => _writer.Write(_writer.Modulate(frame), _cancellation);

    public void Dispose()
    {
    }
}
