using Radio.Link.Delivery;

namespace Radio.Tests.Link.Delivery;

public class TrafficLedgerTests
{
    [Fact]
    public void ALostSlotCostsItsCellsAndCountsItsBlocksAsFailed()
    {
        TrafficLedger ledger = new(cellsPerSlot: 1000, secondsPerSlot: 0.01);
        ledger.Open(10);
        for (long slot = 10; slot < 16; slot++)
        {
            ledger.Expect(slot, blocks: 5);
        }

        foreach (long slot in new long[] { 10, 12, 13 })
        {
            ledger.Record(
                slot, new SlotOutcome(NewBytes: 500, Blocks: 5, Errors: 0, IdleShare: 0, Useful: true, Advanced: true));
        }

        // Slot 11 was lost. Slots 14 and 15 came after the last useful one.
        ledger.Settle(15);
        TrafficReport report = ledger.Report();
        Assert.Equal((20, 5, 8 * 1500 / 4000.0), (report.Blocks, report.BlockErrors, report.Rate));
    }

    [Fact]
    public void OnlySlotsWithTrafficBothWaysAreTwoWay()
    {
        TrafficLedger ledger = new(cellsPerSlot: 1000, secondsPerSlot: 0.01);
        ledger.Open(0);

        // This node sends in slots 0 and 1, and loses the link in slot 2.
        // From slot 3 on the peer has the channel alone.
        foreach (long slot in new long[] { 0, 1, 3, 4, 5 })
        {
            ledger.NoteOwnTraffic(slot, slot < 2);
            ledger.Record(slot, new SlotOutcome(
                NewBytes: slot < 2 ? 375 : 750, Blocks: 5, Errors: 0, IdleShare: 0, Useful: true, Advanced: true));
        }

        ledger.Settle(5);
        TrafficReport report = ledger.Report();
        Assert.Equal((4, 3, 2), (report.Rate, report.TwoWay.Slots, report.TwoWay.Rate));
    }
}
