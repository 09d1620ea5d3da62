using Radio.Devices;
using Radio.Hosting;
using Radio.Link.Delivery;

namespace Radio.Node.Tun;

/// <summary>Joins a TUN interface to the link: it is the node's source, and holds the node's sink.</summary>
internal sealed class TunBridge : IPayloadSource, IDisposable
{
    private readonly TunDevice _device;
    private readonly PacketQueue _queue = new(TimeProvider.System);
    private readonly PacketSource _source;
    private volatile RunFailedException? _failure;

    public TunBridge(string name)
    {
        _device = TunDevice.Open(name);
        _source = new PacketSource(_queue);
        Sink = new PacketSink(_device.Write);
        Background.Start("tun", () => Pump(name));
    }

    public IPayloadSink Sink { get; }

    public bool Ended => _source.Ended;

    public int Read(Span<byte> destination) => _failure is { } failure ? throw failure : _source.Read(destination);

    public void Dispose() => _device.Dispose();

    private void Pump(string name)
    {
        byte[] packet = new byte[PacketFraming.MaximumPacketBytes];
        try
        {
            while (true)
            {
                _queue.Enqueue(packet.AsSpan(0, _device.Read(packet)));
            }
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException)
        {
            _failure = new RunFailedException(
                $"The interface {name} has gone. Start the node again to make it anew.", error);
        }
    }
}
