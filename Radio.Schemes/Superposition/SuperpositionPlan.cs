using Radio.Dsp;
using Radio.Dsp.Bits;
using Radio.Dsp.Estimation;
using Radio.Dsp.Quantisation;
using Radio.Link.Frames;
using Radio.Link.Plans;
using Radio.Link.Schemes;
using Radio.Theory;

namespace Radio.Schemes.Superposition;

/// <summary>Superposition with quantise-and-forward at one set of powers and rates.</summary>
internal sealed record SuperpositionPlan : SchemePlan
{
    // Rounding to whole bytes may leave the common part a little under what the model asked for.
    private const double RoundingAllowance = 0.9;

    public override Scheme Scheme => SuperpositionScheme.Instance;

    /// <summary>The node that sends two layers.</summary>
    public Station Strong { get; init; }

    public BroadcastPlan Downlink { get; init; }

    public override bool TakesIncrements => true;

    private bool HasLowerLayers => !Nodes.A.Lower.IsEmpty || !Nodes.B.Lower.IsEmpty;

    public SuperpositionPlan Transfer(ref BitStream bits) => new()
    {
        Nodes = TransferNodes(ref bits),
        Strong = (Station)bits.Unsigned((int)Strong, 1),
        Downlink = Downlink.Transfer(ref bits),
    };

    public override void Write(ref BitStream bits) => Transfer(ref bits);

    public override bool Fits(HopCells cells) =>
        LayersFit(cells) && Downlink.Fits(cells.Downlink) && cells.Uplink % Spreading.Parts == 0
        && Nodes[Strong.Peer()].Upper.IsEmpty
        && Downlink.CommonBytes + Nodes[Strong].Upper.Bytes <= Downlink.Bytes
        && (!HasLowerLayers
            || Downlink.CommonBytes >= RoundingAllowance * SuperpositionScheme.LeastCommonBits * cells.Uplink / 8);

    public override bool Forward(StationCodecs codecs, UplinkSlot slot, DownlinkFrame frame)
    {
        Station weak = Strong.Peer();
        Broadcast broadcast = new(Downlink, codecs);

        // (13): decode the upper layer with both lower layers as noise, and subtract it.
        ArrivingLayer upper = slot.Upper(Strong, Nodes[Strong].Upper);
        Disturbance against = slot.Noise
            .With(slot.Uplinks[Strong].Channel, Nodes[Strong].Lower.Amplitude)
            .With(slot.Uplinks[weak].Channel, Nodes[weak].Lower.Amplitude);
        if (codecs.Layers.Decode(upper, against, slot.Cells, broadcast.Extra, "received") != 0)
        {
            return false;
        }

        codecs.Layers.Cancel(upper, broadcast.Extra, slot.Cells);
        broadcast.Common.Clear();
        if (HasLowerLayers)
        {
            Quantise(codecs, slot, broadcast.Common);
        }

        // The indices are the strong layer, x_R(2), and the decoded message the weak one, x_R(1).
        broadcast.Send(upper.Layer.Bytes, slot.Seeds, frame);
        return true;
    }

    public override BlockFailures Recover(StationCodecs codecs, Reception reception, Span<byte> peerMessage)
    {
        NodeTransmission own = reception.Sent.Own;
        NodeLayers peers = Nodes[reception.Peer];
        Broadcast broadcast = new(Downlink, codecs);

        // (14): the strong node cancels the weak layer, which it wrote. The weak node decodes both in turn.
        (bool common, bool extra) = reception.Own == Strong
            ? (broadcast.ReceiveCommon(reception, own.UpperMessage), true)
            : broadcast.ReceiveAll(reception);
        broadcast.Extra[..peers.Upper.Bytes].CopyTo(peerMessage);
        if (common && peers.Lower.IsEmpty)
        {
            return new(extra ? 0 : ulong.MaxValue, 0, InBroadcast: !extra);
        }

        if (!common || Rebuild(codecs, broadcast.Common, reception.Cells) is not Disturbance noise)
        {
            return BlockFailures.Broadcast;
        }

        // (15) and (16): subtract the node's own lower layer from the rebuilt signal, and decode the peer's.
        PerNode<CellChannel> uplinks = codecs.Scratch.Channels;
        Span<byte> lower = peerMessage[peers.Upper.Bytes..];
        ulong failed = codecs.Layers.DecodePeer(reception, uplinks, gains: new(1, 1), noise, lower);
        return new(extra ? 0 : ulong.MaxValue, failed, InBroadcast: !extra);
    }

    protected override string DescribeRelay(HopCells cells) => Downlink.Describe(cells.Downlink);

    /// <summary>
    /// Turns the common part back into the relay's view of the uplinks, and the signal that it quantised.
    /// </summary>
    /// <returns>The noise in that signal, or null if the part makes no sense.</returns>
    private static Disturbance? Rebuild(StationCodecs codecs, Span<byte> common, Cells grid)
    {
        BitStream views = BitStream.Reader(common);
        foreach (Station node in Stations.Nodes)
        {
            UplinkView.Read(ref views, codecs.Layout.Air, codecs.Scratch.Channels[node], codecs.Scratch.Symbol);
        }

        // Version 1 took the noise to be even, and then only the ratios of the SNRs matter.
        Disturbance noise = codecs.Layout.Air.Version == 1 ? new(1) : NoiseView.Read(ref views, codecs.Scratch.Noise);
        Cells quantised = codecs.Scratch.Layer;
        if (!LeavesRoom(views, common)
            || !SuperpositionScheme.Quantiser(codecs).Decode(common[views.BytesUsed..], quantised))
        {
            return null;
        }

        Spreading.Apply(quantised);
        codecs.Layout.Map.Scatter(quantised, grid);
        return noise;
    }

    private static bool LeavesRoom(BitStream views, Span<byte> common) => views.BytesUsed < common.Length / 2;

    /// <summary>
    /// The common part is the relay's view of both uplinks, and then as fine a quantisation as still fits.
    /// </summary>
    private void Quantise(StationCodecs codecs, UplinkSlot slot, Span<byte> common)
    {
        float signalPower = (slot.Uplinks.A.Power * Nodes.A.Lower.Power) + (slot.Uplinks.B.Power * Nodes.B.Lower.Power);
        Blanking.Apply(slot, signalPower);
        Cells remainder = codecs.Scratch.Layer;
        codecs.Layout.Map.Gather(slot.Cells, remainder);
        float power = CellMath.MeanPower(remainder);
        float scale = 1 / MathF.Sqrt(power + 1e-30f);
        CellMath.Scale(remainder, new(scale, 0), remainder);
        codecs.Display.Show("upper layer removed", remainder);

        float quantiserNoise = MathF.Pow(2, -8f * common.Length / remainder.Length);
        float noiseShare = (slot.Noise.NoisePower / power) + quantiserNoise;
        BitStream views = BitStream.Writer(common);
        foreach (Station node in Stations.Nodes)
        {
            float amplitude = Nodes[node].Lower.Amplitude;
            UplinkView.Write(ref views, codecs.Layout.Air, slot.Uplinks[node], scale, amplitude, noiseShare);
        }

        if (codecs.Layout.Air.Version > 1)
        {
            double indexBits = 8.0 * (common.Length - views.BytesUsed) / remainder.Length;
            NoiseView.Write(ref views, slot, signalPower, power, (float)CellQuantiser.NoiseShare(indexBits));
        }

        if (LeavesRoom(views, common))
        {
            Spreading.Apply(remainder);
            SuperpositionScheme.Quantiser(codecs).Encode(remainder, common[views.BytesUsed..]);
        }
    }
}
