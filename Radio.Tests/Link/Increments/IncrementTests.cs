using System.Numerics;
using Radio.Dsp;
using Radio.Dsp.Modulation;
using Radio.Link.Control;
using Radio.Link.Increments;
using Radio.Link.Plans;
using Radio.Link.Schemes;
using Radio.Tests.Support;
using Radio.Theory;

namespace Radio.Tests.Link.Increments;

public class IncrementTests
{
    private const int LayerCells = 15_600, DelaySlots = 5;

    private readonly Random _random = new(3);

    // Uniform 256-QAM and these codes are about 0.8 bit under the capacity; the rest is for increments' excess.
    [Theory]
    [InlineData(19)]
    [InlineData(14)]
    [InlineData(12)]
    public void BlocksSentTooFastAreFinishedNearTheCapacity(double snrDb)
    {
        double capacity = Math.Log2(1 + Decibels.ToPower(snrDb));
        Assert.InRange(Transfer(snrDb, slots: 90, lossShare: 0), (0.88 * capacity) - 0.65, capacity);
    }

    [Fact]
    public void ALostAnswerIsAskedForAgain() =>
        Assert.InRange(Transfer(19, slots: 90, lossShare: 0.2), 3.6, 6.3 * 0.85);

    [Fact]
    public void SoftBuffersStopAtTheirLimit()
    {
        IncrementReceiver receiver = new(LayerCells, new Counter([]));
        LayerFormat format = LayerFormat.Largest(21, LayerCells);
        LayerCodec codec = new(LayerCells, parallel: false);
        Cells noise = Signals.Fill(LayerCells, _ => Signals.Gaussian(_random, 1));
        float[] snr = [.. Enumerable.Repeat(10f, LayerCells)];
        int held = IncrementReceiver.MostSoftBlocks / format.Blocks;
        for (int slot = 0; slot <= held; slot++)
        {
            receiver.Receive(slot, new(format, 0, []), noise, snr, codec, new byte[format.Bytes]);
        }

        Assert.Equal((true, false), (receiver.IsOpen(held - 1), receiver.IsOpen(held)));
    }

    /// <summary>Sends blocks meant for 21 dB, and checks every byte that arrives.</summary>
    /// <returns>Bits per cell, leaving out the slots that wait for the first answers.</returns>
    private double Transfer(double snrDb, int slots, double lossShare)
    {
        NodeLayers planned = NodeLayers.One(new Layer(LayerFormat.Largest(21, LayerCells), 1));
        Dictionary<long, byte[]> messages = [];
        Counter counter = new(messages);
        IncrementSender sender = new(LayerCells);
        IncrementReceiver receiver = new(LayerCells, counter);
        LayerCodec codec = new(LayerCells, parallel: false);
        Queue<Increment[]> requests = new();
        Cells cells = new(LayerCells);
        float[] snr = [.. Enumerable.Repeat((float)Decibels.ToPower(snrDb), LayerCells)];
        for (int slot = 0; slot < slots; slot++)
        {
            counter.Bytes = slot == slots / 3 ? 0 : counter.Bytes;
            if (requests.Count == DelaySlots)
            {
                sender.Hear(requests.Dequeue(), slot - DelaySlots);
            }

            Increment[] increments = sender.Schedule(slot, planned.Lower.Format, idle: false);
            int newCells = LayerCells - Increment.CellsOf(increments);
            NodeLayers layers = IncrementalLayer.Beside(planned, increments, LayerCells);
            _random.NextBytes(messages[slot] = new byte[layers.Bytes]);
            NodeTransmission sent = new(Station.A, layers, new SlotSeeds(new(1, 2), slot), messages[slot])
            {
                IncrementCells = cells.Slice(newCells, LayerCells - newCells),
            };
            sender.Encode(slot, increments, sent.IncrementCells);
            codec.Encode(layers.Lower.Format, sent.LowerSeed, sent.Message, cells.Slice(0, newCells));
            sender.Keep(slot, sent, neededBlocks: 0);
            if (_random.NextDouble() >= lossShare)
            {
                Cells heard = Signals.Fill(LayerCells, cell => cells[cell] + Signals.Gaussian(_random, 1 / snr[0]));
                IncrementalLayer layer = new(layers.Lower.Format, sent.LowerSeed, increments);
                ulong failed = receiver.Receive(slot, layer, heard, snr, codec, new byte[layers.Bytes]);
                Assert.Equal(layers.Blocks, BitOperations.PopCount(failed));
            }

            Increment[] asked = receiver.Requests(slot);
            receiver.Sent(asked, slot);
            requests.Enqueue(asked);
        }

        return 8.0 * counter.Bytes / LayerCells / (slots - (slots / 3));
    }

    private sealed class Counter(Dictionary<long, byte[]> messages) : IFinishedBlocks
    {
        public long Bytes { get; set; }

        public bool Take(long slot, ReadOnlySpan<byte> block, double shareOfSlot)
        {
            Assert.Equal(0, messages[slot].AsSpan().IndexOf(block) % block.Length);
            Bytes += block.Length;
            return true;
        }
    }
}
