using Radio.Dsp;
using Radio.Dsp.Bits;
using Radio.Link.Schemes;
using Radio.Theory;

namespace Radio.Schemes.Amplify;

/// <summary>Amplify-and-forward at one set of powers and rates.</summary>
internal sealed record AmplifyPlan : SchemePlan
{
    public override Scheme Scheme => AmplifyScheme.Instance;

    public float RelayPower { get; init; }

    /// <summary>How much of that power is the relay's own noise.</summary>
    public float ForwardedNoise { get; init; }

    public override bool ForwardsReferences => true;

    public string RelayText => $"amplifies at {Numbers.Level(Decibels.FromPower(RelayPower))} dB";

    public AmplifyPlan Transfer(ref BitStream bits) => new()
    {
        Nodes = TransferNodes(ref bits),
        RelayPower = bits.Half(RelayPower),
        ForwardedNoise = bits.Half(ForwardedNoise),
    };

    public override void Write(ref BitStream bits) => Transfer(ref bits);

    public override bool Fits(int cells) =>
        LayersFit(cells)
        && Nodes.A.Upper.IsEmpty && Nodes.B.Upper.IsEmpty
        && RelayPower is > 0 and <= 1
        && ForwardedNoise is >= 0 and <= 1;

    public override bool Forward(StationCodecs codecs, UplinkSlot slot, DownlinkFrame frame)
    {
        // x_R = y_R / sqrt(|h1|² + |h2|² + 1), with the denominator measured.
        Cells data = codecs.Scratch.Layer;
        codecs.Layout.Map.Gather(slot.Cells, data);
        float gain = MathF.Sqrt(RelayPower / (CellMath.MeanPower(data) + 1e-30f));
        CellMath.Scale(data, new(gain, 0), data);
        codecs.Display.Show("received", data);
        codecs.Layout.Map.Scatter(data, frame.Data);

        frame.ForwardedGain = new(
            gain * ForwardedReferences.Write(codecs.Layout, Station.A, slot.Uplinks.A, frame),
            gain * ForwardedReferences.Write(codecs.Layout, Station.B, slot.Uplinks.B, frame));
        return true;
    }

    public override BlockFailures Recover(StationCodecs codecs, Reception reception, Span<byte> peerMessage)
    {
        (Station own, Station peer) = (reception.Own, reception.Peer);
        ArrivingLayer peers = reception.PeersLower(reception.Forwarded[peer], reception.ForwardedGain[peer]);
        codecs.Layers.Show("received", reception.Cells, peers.Channel, peers.Amplitude);

        // The node knows its own half of what the relay heard. What is left is the peer's, and both receivers' noise.
        codecs.Layers.CancelLower(
            reception.Sent.Own, reception.Forwarded[own], reception.Cells, reception.ForwardedGain[own]);
        Disturbance against = reception.Noise.With(reception.Downlink, MathF.Sqrt(ForwardedNoise));
        return new(0, codecs.Layers.Decode(peers, against, reception.Cells, peerMessage, "own signal removed"));
    }

    protected override string DescribeRelay(int cells) => RelayText;
}
