using Radio.Dsp.Bits;
using Radio.Link.Control;
using Radio.Link.Delivery;
using Radio.Tests.Support;

namespace Radio.Tests.Link.Delivery;

public class ArqTests
{
    private const int BlocksPerSlot = 10;

    [Theory]
    [InlineData(0, 0.5)]
    [InlineData(1, 0.5)]
    [InlineData(995, 0.3)]
    [InlineData(300_000, 0.3)]
    [InlineData(40_000_000, 0.02)]
    public void DeliversThroughLossWhileBlockSizesChange(int length, double loss)
    {
        Random random = new(length);
        MemoryPayload payload = new(length) { Limit = () => random.Next(20) == 0 ? 0 : random.Next(20_000) };
        Assert.Equal(length, Transfer(payload, loss, delaySlots: 40, slot => slot / 50 % 3 == 0 ? 1000 : 12 + (slot / 50 * 397 % 2000)).NewBytes);
    }

    [Fact]
    public void RepeatsOnlyWhatWasLost()
    {
        // Selective repeat sends each block 1 / (1 - loss) times on average, whatever the delay.
        const int Blocks = 20_000;
        double sends = Transfer(new MemoryPayload(Blocks * 996), 0.05, delaySlots: 90, _ => 1000).NeededBlocks;
        Assert.Equal(1 / 0.95, sends / Blocks, 0.01);
    }

    [Fact]
    public void OneHeaderNamesTheFirstHoleAndSeveralMore()
    {
        MemoryPayload payload = new(100_000);
        (ArqSender sender, ArqReceiver receiver) = (new(payload), new(payload));
        byte[] block = new byte[104];
        for (int index = 0; index < 40; index++)
        {
            sender.Fill(block, slot: 0);
            _ = index % 2 == 1 ? receiver.Accept(block) : default;
        }

        sender.Hear(receiver.Acknowledge(settledSlot: 0, done: false), nearSlot: 0, receiver.MoreHoles());
        long NextOffset() => sender.Fill(block, slot: 1) ? BlockHeader.Read(block, 0).Offset : -1;
        Assert.Equal([0, 200, 400, 600, 800, 4000], Enumerable.Range(0, 6).Select(_ => NextOffset()));
    }

    [Theory]
    [InlineData(false, 0, 100, 200)]
    [InlineData(true, 100, 200, 0)]
    public void TheEarliestBytesAreRepeatedFirst(bool inTurn, params int[] offsets)
    {
        ArqSender sender = new(new MemoryPayload(100_000), inTurn);
        byte[] block = new byte[104];
        for (int slot = 0; slot < 3; slot++)
        {
            sender.Fill(block, slot);
        }

        sender.RepeatSlots(1, 2);
        sender.RepeatSlots(0, 0);
        int NextOffset() => sender.Fill(block, slot: 3) ? (int)BlockHeader.Read(block, 0).Offset : -1;
        Assert.Equal(offsets, offsets.Select(_ => NextOffset()).ToArray());
    }

    [Fact]
    public void RandomBlocksAndAcknowledgementsStayWithinTheWindow()
    {
        Random random = new(4);
        ArqReceiver receiver = new(new MemoryPayload(0) { Limit = () => 0 });
        ArqSender sender = new(new MemoryPayload(1_000_000));
        byte[] block = new byte[200];
        for (int slot = 0; slot < 3000; slot++)
        {
            sender.Fill(block, slot);
            random.NextBytes(block);
            receiver.Accept(block);
            sender.Hear(
                new(true, false, random.Next(slot * 100), new(random.Next(5000), random.Next(5000)), random.Next(8192)),
                slot);
            Assert.InRange(receiver.FurthestOffset, 0, BlockHeader.WindowBytes);
            Assert.InRange(sender.AcknowledgedBytes, 0, (slot + 1) * 196);
        }
    }

    [Fact]
    public void LedgerChargesLostSlotsAndNotIdleOnes()
    {
        TrafficLedger ledger = new(cellsPerSlot: 1000, secondsPerSlot: 0.01);
        ledger.Open(10);
        ledger.Record(13, new(NewBytes: 250, Blocks: 2, Errors: 0, IdleShare: 0.5, Useful: true, Advanced: true));
        ledger.Record(10, new(500, 2, 0, 0, true, true));
        ledger.Record(12, new(0, 2, 0, 1, false, false));
        ledger.Record(14, new(0, 2, 2, 0, false, false));
        ledger.Settle(20);
        Assert.Equal(
            (750, 2500, 2.4, 0.04),
            (ledger.Report().Bytes, ledger.Report().DataCells, ledger.Report().Rate, ledger.Report().AirSeconds));
    }

    [Fact]
    public void ATwoWaySlotIsBookedWithTheIncrementThatFinishesItLater()
    {
        TrafficLedger ledger = new(cellsPerSlot: 1000, secondsPerSlot: 0.01);
        ledger.Open(0);
        ledger.Record(0, new(NewBytes: 0, Blocks: 1, Errors: 1, IdleShare: 0, Useful: false, Advanced: false));
        ledger.NoteOwnTraffic(1, hadTraffic: false);
        ledger.Record(1, new(NewBytes: 500, Blocks: 1, Errors: 0, IdleShare: 0.75, Useful: true, Advanced: true));
        ledger.Move(slot: 1, originSlot: 0, bytes: 500, share: 0.25);
        ledger.Settle(1);

        // 4000 bits took a slot and a quarter.
        Assert.Equal((3.2, 3.2), (ledger.Report().Rate, ledger.Report().TwoWay.Rate));
    }

    private static (long NewBytes, int NeededBlocks) Transfer(
        MemoryPayload payload, double loss, int delaySlots, Func<int, int> blockBytes)
    {
        Random random = new(1);
        (ArqSender sender, ArqReceiver receiver) = (new(payload), new(payload));
        Queue<Acknowledgement> acknowledgements = new(new Acknowledgement[delaySlots]);
        (long newBytes, int needed) = (0, 0);
        for (int slot = 0; !sender.AllAcknowledged; slot++)
        {
            Assert.InRange(slot, 0, 20_000);
            byte[] block = new byte[blockBytes(slot)];
            for (int index = 0; index < BlocksPerSlot; index++)
            {
                needed += sender.Fill(block, slot) ? 1 : 0;
                newBytes += random.NextDouble() < loss ? 0 : receiver.Accept(block).NewBytes;
            }

            receiver.Deliver();
            BitStream air = BitStream.Writer(new byte[16]);
            acknowledgements.Enqueue(
                receiver.Acknowledge(slot, done: false).Transfer(ref air) with { Valid = random.NextDouble() >= loss });
            sender.Hear(acknowledgements.Dequeue(), slot);
        }

        Assert.True(payload.ArrivedWhole);
        return (newBytes, needed);
    }
}
