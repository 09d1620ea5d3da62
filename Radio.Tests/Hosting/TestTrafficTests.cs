using Radio.Devices;
using Radio.Hosting.Payloads;
using Radio.Theory;

namespace Radio.Tests.Hosting;

public class TestTrafficTests
{
    [Fact]
    public void TheFarSinkAcceptsTheBytesHoweverTheyAreCut()
    {
        TestTrafficSource source = new(7, Station.A);
        List<byte> sent = [];
        for (int length = 0; length < 200; length++)
        {
            byte[] piece = new byte[length];
            Assert.Equal(length, source.Read(piece));
            sent.AddRange(piece);
        }

        TestTrafficSink sink = new(7, Station.B);
        Assert.All(sent.Chunk(5003), chunk => Assert.Equal(chunk.Length, sink.Write(chunk)));
        Assert.Equal(sent.Count, sink.CheckedBytes);
        Assert.InRange(sent.Average(value => value), 125, 130);
    }

    [Fact]
    public void AWrongBitIsNamedByItsByte()
    {
        byte[] bytes = new byte[10_000];
        new TestTrafficSource(7, Station.B).Read(bytes);
        bytes[9001] ^= 4;
        var failure = Assert.Throws<RunFailedException>(() => new TestTrafficSink(7, Station.A).Write(bytes));
        Assert.StartsWith("Byte 9001 ", failure.Message);
    }

    [Fact]
    public void ANodesOwnEchoAndAnotherSeedAreRefused()
    {
        byte[] bytes = new byte[64];
        new TestTrafficSource(7, Station.A).Read(bytes);
        Assert.Throws<RunFailedException>(() => new TestTrafficSink(7, Station.A).Write(bytes));
        Assert.Throws<RunFailedException>(() => new TestTrafficSink(8, Station.B).Write(bytes));
    }
}
