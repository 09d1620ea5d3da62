using Radio.Dsp.Bits;

namespace Radio.Link.Control;

/// <summary>A node's recent losses under one plan.</summary>
/// <param name="PlanId">The plan; the counts start afresh with each.</param>
/// <param name="Frames">Frames received.</param>
/// <param name="BroadcastFailures">Frames in which a layer of the relay's broadcast failed.</param>
/// <param name="EndToEndFailures">
/// Frames' worth of the peer's own blocks that failed at the first try after that.
/// </param>
internal readonly record struct LossReport(int PlanId, int Frames, int BroadcastFailures, double EndToEndFailures)
{
    private const int LargestCount = 255;

    public LossReport After(int planId, bool broadcastFailed, double endToEndShare)
    {
        LossReport before = planId != PlanId ? default
            : Frames == LargestCount ? new(planId, Frames / 2, BroadcastFailures / 2, EndToEndFailures / 2)
            : this;
        int broadcastFailures = before.BroadcastFailures + (broadcastFailed ? 1 : 0);
        return new(planId, before.Frames + 1, broadcastFailures, before.EndToEndFailures + endToEndShare);
    }

    /// <summary>
    /// What this report adds to an earlier one. It has no frames if the counts have just been halved.
    /// </summary>
    public LossReport Since(LossReport earlier) => earlier.PlanId != PlanId ? this : new(
        PlanId,
        Frames - earlier.Frames,
        BroadcastFailures - earlier.BroadcastFailures,
        EndToEndFailures - earlier.EndToEndFailures);

    public LossReport Transfer(ref BitStream bits) => new(
        bits.Unsigned(PlanId, 8),
        bits.Unsigned(Frames, 8),
        bits.Unsigned(BroadcastFailures, 8),
        bits.Fixed(EndToEndFailures, 1.0 / 16, 13));
}
