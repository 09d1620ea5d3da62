using CsCheck;
using Radio.Devices;
using Radio.Node.Tun;
using Radio.Tests.Support;

namespace Radio.Tests.Node.Tun;

public sealed class PacketTests
{
    private static readonly Gen<byte[][]> Packets = Gen.Byte.Array[1, 3000].Array[0, 20];

    private readonly ManualClock _clock = new();

    [Fact]
    public void PacketsSurviveAnyCuttingOfTheStream() => Gen.Select(Packets, Gen.Int[1, 5000]).Sample(
        (packets, chunkBytes) =>
        {
            var queue = new PacketQueue(_clock);
            Array.ForEach(packets, packet => queue.Enqueue(packet));
            List<byte[]> delivered = [];
            var source = new PacketSource(queue);
            var sink = new PacketSink(packet => delivered.Add(packet.ToArray()));
            byte[] chunk = new byte[chunkBytes];
            while (source.Read(chunk) is > 0 and int count)
            {
                Assert.Equal(count, sink.Write(chunk.AsSpan(0, count)));
            }

            Assert.Equal(packets, delivered);
        },
        seed: "0N0XIzNsQ0O2",
        iter: 40,
        threads: 1);

    [Fact]
    public void AStreamOfSomethingElseIsRefused()
    {
        var sink = new PacketSink(_ => Assert.Fail("Nothing may reach the kernel."));
        var failure = Assert.Throws<RunFailedException>(() => sink.Write("These are the first words of a file."u8));
        Assert.Contains("--tun", failure.Message);
    }

    [Fact]
    public void DamagedLengthsNeverDeliverMoreThanArrived()
    {
        var random = new Random(1);
        byte[] noise = new byte[200_000];
        for (int trial = 0; trial < 50; trial++)
        {
            random.NextBytes(noise);
            noise.AsSpan(0, 2 * trial).Clear();
            long delivered = 0;
            var sink = new PacketSink(packet => delivered += packet.Length);
            sink.Write(PacketFraming.Greeting);
            sink.Write(noise);
            Assert.InRange(delivered, noise.Length - PacketFraming.MaximumPacketBytes - 1000, noise.Length);
        }
    }

    [Fact]
    public void AFullQueueDropsItsOldestPackets()
    {
        var queue = new PacketQueue(_clock);
        for (int number = 0; number < PacketQueue.MaximumPackets + 10; number++)
        {
            queue.Enqueue(BitConverter.GetBytes(number));
        }

        byte[] packet = new byte[4];
        queue.Dequeue(packet);
        Assert.Equal(10, BitConverter.ToInt32(packet));
    }

    [Theory]
    [InlineData(10, false)]
    [InlineData(100, true)]
    public void OnlyAStandingQueueLosesPackets(int backlogMilliseconds, bool loses)
    {
        var queue = new PacketQueue(_clock);
        byte[] packet = new byte[4];
        int expected = 0, lost = 0;
        for (int number = 0; number < 3000; number++)
        {
            _clock.Now = TimeSpan.FromMilliseconds(number);
            queue.Enqueue(BitConverter.GetBytes(number));
            if (number >= backlogMilliseconds && queue.Dequeue(packet) > 0)
            {
                lost += BitConverter.ToInt32(packet) - expected;
                expected = BitConverter.ToInt32(packet) + 1;
            }
        }

        Assert.InRange(lost, loses ? 5 : 0, loses ? 40 : 0);
    }

    [Theory]
    [InlineData("")]
    [InlineData("a/b")]
    [InlineData("sixteen-letters-")]
    public void BadInterfaceNamesAreRefused(string name) =>
        Assert.Throws<BadInputException>(() => TunDevice.Open(name));
}
