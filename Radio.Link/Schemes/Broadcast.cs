using Radio.Link.Plans;
using Radio.Theory;

namespace Radio.Link.Schemes;

/// <summary>The relay's digital downlink, in one layer or two (section IV-B). The message is <see cref="Workbench.Broadcast"/>.</summary>
internal static class Broadcast
{
    /// <summary>The part of the message that only the weak node needs.</summary>
    public static Span<byte> Extra(Workbench bench, LinkPlan plan) => bench.Broadcast.AsSpan(plan.Broadcast.CommonBytes);

    public static Span<byte> Common(Workbench bench, LinkPlan plan) => bench.Broadcast.AsSpan(0, plan.Broadcast.CommonBytes);

    /// <summary>Sends the common part and this much of the extra part. Zeros fill the layers.</summary>
    public static void Send(Workbench bench, UplinkSlot slot, int extraBytes, DownlinkFrame frame)
    {
        (Layer strong, Layer weak, int commonBytes) = slot.Plan.Broadcast;
        bench.Broadcast.AsSpan((commonBytes + extraBytes)..slot.Plan.Broadcast.Bytes).Clear();
        bench.Cells.Clear();
        bench.Superpose(strong, slot.Seeds.Upper(Station.Relay), bench.Broadcast, bench.Cells);
        bench.Superpose(weak, slot.Seeds.Lower(Station.Relay), bench.Broadcast.AsSpan(strong.Bytes), bench.Cells);
        frame.SetData(bench.Cells);
    }

    /// <summary>At the strong node: subtracts the weak layer if it holds the node's own bytes, and decodes the strong one.</summary>
    /// <param name="bench">Receives the message.</param>
    /// <param name="reception">The frame.</param>
    /// <param name="ownExtra">The extra part, or nothing if the node cannot know it.</param>
    public static bool ReceiveCommon(Workbench bench, Reception reception, ReadOnlySpan<byte> ownExtra)
    {
        (Layer strong, Layer weak, int commonBytes) = reception.Plan.Broadcast;
        if (ownExtra.IsEmpty || weak.IsEmpty)
        {
            return ReceiveStrongLayer(bench, reception, weak.Amplitude, "received");
        }

        bench.Show("received", reception.Cells, reception.Downlink, strong.Amplitude);
        bench.Broadcast.AsSpan(commonBytes..reception.Plan.Broadcast.Bytes).Clear();
        ownExtra.CopyTo(Extra(bench, reception.Plan));
        bench.Cancel(weak, reception.Sent.Seeds.Lower(Station.Relay), bench.Broadcast.AsSpan(strong.Bytes), reception.Downlink, reception.Cells);
        return ReceiveStrongLayer(bench, reception, 0, "own weak layer removed");
    }

    /// <summary>At the weak node: decodes the strong layer with the weak one as noise, subtracts it, and decodes the weak one.</summary>
    public static (bool Common, bool Extra) ReceiveAll(Workbench bench, Reception reception)
    {
        (Layer strong, Layer weak, _) = reception.Plan.Broadcast;
        SlotSeeds seeds = reception.Sent.Seeds;
        bool common = ReceiveStrongLayer(bench, reception, weak.Amplitude, "received");
        if (!common || weak.IsEmpty)
        {
            return (common, common);
        }

        bench.Cancel(strong, seeds.Upper(Station.Relay), bench.Broadcast, reception.Downlink, reception.Cells);
        Span<byte> rest = bench.Broadcast.AsSpan(strong.Bytes);
        return (true, bench.Against(reception.Noise).Decode(weak, seeds.Lower(Station.Relay), reception.Downlink, reception.Cells, rest, "upper layer removed") == 0);
    }

    private static bool ReceiveStrongLayer(Workbench bench, Reception reception, float weakAmplitude, string step) => 0 == bench
        .Against(reception.Noise).And(reception.Downlink, weakAmplitude)
        .Decode(reception.Plan.Broadcast.StrongLayer, reception.Sent.Seeds.Upper(Station.Relay), reception.Downlink, reception.Cells, bench.Broadcast, step);
}
