using System.Numerics.Tensors;
using Radio.Dsp.Bits;
using Radio.Link.Plans;
using Radio.Link.Schemes;
using Radio.Theory;

namespace Radio.Schemes.Decode;

/// <summary>Decode-and-forward at one set of powers and rates.</summary>
internal sealed record DecodePlan : SchemePlan
{
    public override Scheme Scheme => DecodeScheme.Instance;

    /// <summary>The node with the longer message, whose remainder is the broadcast's extra part.</summary>
    public Station Strong { get; init; }

    /// <summary>The node that the relay decodes first, with the other as noise.</summary>
    public Station FirstDecoded { get; init; }

    public BroadcastPlan Downlink { get; init; }

    public DecodePlan Transfer(ref BitStream bits) => new()
    {
        Nodes = TransferNodes(ref bits),
        Strong = (Station)bits.Unsigned((int)Strong, 1),
        FirstDecoded = (Station)bits.Unsigned((int)FirstDecoded, 1),
        Downlink = Downlink.Transfer(ref bits),
    };

    public override void Write(ref BitStream bits) => Transfer(ref bits);

    public override bool Fits(int cells) =>
        LayersFit(cells) && Downlink.Fits(cells)
        && Nodes.A.Upper.IsEmpty && Nodes.B.Upper.IsEmpty
        && Downlink.CommonBytes == Nodes[Strong.Peer()].Bytes
        && Downlink.CommonBytes <= Nodes[Strong].Bytes
        && Nodes[Strong].Bytes <= Downlink.Bytes;

    public override bool Forward(StationCodecs codecs, UplinkSlot slot, DownlinkFrame frame)
    {
        PerNode<byte[]> messages = codecs.Scratch.Messages;
        Station secondDecoded = FirstDecoded.Peer();
        ArrivingLayer first = slot.Lower(FirstDecoded, Nodes[FirstDecoded].Lower);
        ArrivingLayer second = slot.Lower(secondDecoded, Nodes[secondDecoded].Lower);

        Disturbance withSecond = slot.Noise.With(second.Channel, second.Amplitude);
        if (codecs.Layers.Decode(first, withSecond, slot.Cells, messages[FirstDecoded], "received") != 0)
        {
            return false;
        }

        codecs.Layers.Cancel(first, messages[FirstDecoded], slot.Cells);
        if (codecs.Layers.Decode(second, slot.Noise, slot.Cells, messages[secondDecoded], "upper layer removed") != 0)
        {
            return false;
        }

        Broadcast broadcast = new(Downlink, codecs);
        int longerBytes = Nodes[Strong].Bytes;
        messages[Strong].AsSpan(0, longerBytes).CopyTo(broadcast.Message);
        XorInto(broadcast.Common, messages[Strong.Peer()]);
        broadcast.Send(longerBytes - Downlink.CommonBytes, slot.Seeds, frame);
        return true;
    }

    public override BlockFailures Recover(StationCodecs codecs, Reception reception, Span<byte> peerMessage)
    {
        Broadcast broadcast = new(Downlink, codecs);
        ReadOnlySpan<byte> ownMessage = reception.Sent.Own.LowerMessage;
        bool received = reception.Own == Strong
            ? broadcast.ReceiveCommon(reception, ownMessage[Downlink.CommonBytes..])
            : broadcast.ReceiveAll(reception).Extra;
        XorInto(broadcast.Common, ownMessage);
        broadcast.Message[..Nodes[reception.Peer].Bytes].CopyTo(peerMessage);
        return received ? default : BlockFailures.Broadcast;
    }

    protected override string DescribeRelay(int cells) => Downlink.Describe(cells);

    private static void XorInto(Span<byte> target, ReadOnlySpan<byte> other) =>
        TensorPrimitives.Xor(target, other[..target.Length], target);
}
