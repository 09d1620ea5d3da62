using Radio.Link.Delivery;
using Radio.Theory;

namespace Radio.Hosting.Payloads;

/// <summary>Endless seeded bytes for <paramref name="station"/> to send. The node's time limit ends them.</summary>
internal sealed class TestTrafficSource(long seed, Station station) : IPayloadSource
{
    private readonly TestTraffic _traffic = new(seed, station);

    public bool Ended => false;

    public int Read(Span<byte> destination)
    {
        _traffic.Next(destination);
        return destination.Length;
    }
}
