using Radio.Dsp.Bits;
using Radio.Link.Frames;
using Radio.Link.Planning;
using Radio.Link.Plans;
using Radio.Theory.Deterministic;

namespace Radio.Link.Control;

/// <summary>What follows a header.</summary>
internal enum FrameContent
{
    /// <summary>Nothing: a node that is ranging.</summary>
    HeaderOnly,

    Pilots,

    /// <summary>Random cells at full power, so that the noise measured includes the distortion that traffic brings.</summary>
    Sounding,

    Data,
}

/// <summary>What a frame is called in a recording.</summary>
internal static class FrameLabels
{
    public static string Label(this FrameContent content, LinkPlan? plan) => content switch
    {
        FrameContent.Data => plan?.Scheme.Name ?? "data",
        FrameContent.Sounding => "sounding",
        _ => "idle",
    };
}

/// <summary>A node's header.</summary>
internal readonly record struct UplinkHeader
{
    public int Epoch { get; init; }

    /// <summary>The relay whose slots the node has ranged to; 0 while it has not.</summary>
    public int RelayEpoch { get; init; }

    /// <summary>The peer that <see cref="Acknowledgement"/> is meant for.</summary>
    public int PeerEpoch { get; init; }

    public int Serial { get; init; }

    public long Slot { get; init; }

    /// <summary>The newest slot that the node has heard of, from which the relay learns the round trip.</summary>
    public long HeardSlot { get; init; }

    /// <summary>How far the node shifts its signal to meet the relay's carrier, to the nearest three subcarriers.</summary>
    public double ShiftSubcarriers { get; init; }

    public FrameContent Content { get; init; }

    public int PlanId { get; init; }

    public Demand Demand { get; init; }

    public Acknowledgement Acknowledgement { get; init; }

    public HeardLevels Levels { get; init; }

    public LossReport Losses { get; init; }

    public static UplinkHeader? Read(Span<byte> bytes)
    {
        BitStream bits = BitStream.Reader(bytes);
        return default(UplinkHeader).Transfer(ref bits);
    }

    public void Write(Span<byte> bytes)
    {
        BitStream bits = BitStream.Writer(bytes);
        Transfer(ref bits);
    }

    private UplinkHeader? Transfer(ref BitStream bits) => bits.Unsigned(AirInterface.Newest.Version, 4) != AirInterface.Newest.Version ? null : new()
    {
        Epoch = bits.Unsigned(Epoch, Counters.NodeEpochBits),
        RelayEpoch = bits.Unsigned(RelayEpoch, Counters.RelayEpochBits),
        PeerEpoch = bits.Unsigned(PeerEpoch, Counters.NodeEpochBits),
        Serial = bits.Unsigned(Serial, ArrivalReport.SerialBits),
        Slot = bits.Unsigned(Slot, Counters.SlotBits),
        HeardSlot = bits.Unsigned(HeardSlot, Counters.SlotBits),
        ShiftSubcarriers = bits.Fixed(ShiftSubcarriers, 3, 5),
        Content = (FrameContent)bits.Unsigned((int)Content, 2),
        PlanId = bits.Unsigned(PlanId, 8),
        Demand = (Demand)bits.Unsigned((int)Demand, 2),
        Acknowledgement = Acknowledgement.Transfer(ref bits),
        Levels = Levels.Transfer(ref bits),
        Losses = Losses.Transfer(ref bits),
    };
}

/// <summary>The links that a node hears, as SNRs: each one's mean, and that of a flat, steady link that would carry as much.</summary>
internal readonly record struct HeardLevels(double DownlinkDb, double UsableDownlinkDb, double DirectDb, double UsableDirectDb)
{
    public static double TransferDb(ref BitStream bits, double db) => bits.Fixed(db - 20, 0.025, 12) + 20;

    public HeardLevels Transfer(ref BitStream bits) =>
        new(TransferDb(ref bits, DownlinkDb), TransferDb(ref bits, UsableDownlinkDb), TransferDb(ref bits, DirectDb), TransferDb(ref bits, UsableDirectDb));
}

/// <summary>A node's recent losses under one plan.</summary>
/// <param name="PlanId">The plan; the counts start afresh with each.</param>
/// <param name="Frames">Frames received.</param>
/// <param name="BroadcastFailures">Frames in which a layer of the relay's broadcast failed.</param>
/// <param name="EndToEndFailures">Frames' worth of the peer's own blocks that failed after that.</param>
internal readonly record struct LossReport(int PlanId, int Frames, int BroadcastFailures, double EndToEndFailures)
{
    private const int LargestCount = 255;

    public LossReport After(int planId, bool broadcastFailed, double endToEndShare)
    {
        LossReport before = planId != PlanId ? default
            : Frames == LargestCount ? new(planId, Frames / 2, BroadcastFailures / 2, EndToEndFailures / 2)
            : this;
        return new(planId, before.Frames + 1, before.BroadcastFailures + (broadcastFailed ? 1 : 0), before.EndToEndFailures + endToEndShare);
    }

    public LossReport Transfer(ref BitStream bits) =>
        new(bits.Unsigned(PlanId, 8), bits.Unsigned(Frames, 8), bits.Unsigned(BroadcastFailures, 8), bits.Fixed(EndToEndFailures, 1.0 / 16, 13));
}
