using Radio.Dsp;
using Radio.Dsp.Bits;
using Radio.Link.Frames;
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

    public override bool TakesIncrements => true;

    public override bool ForwardsOneAlone => true;

    public string RelayText => $"amplifies at {Numbers.Level(Decibels.FromPower(RelayPower))} dB";

    public AmplifyPlan Transfer(ref BitStream bits) => new()
    {
        Nodes = TransferNodes(ref bits),
        RelayPower = bits.Half(RelayPower),
        ForwardedNoise = bits.Half(ForwardedNoise),
    };

    public override void Write(ref BitStream bits) => Transfer(ref bits);

    public override bool Fits(HopCells cells) =>
        LayersFit(cells)
        && Nodes.A.Upper.IsEmpty && Nodes.B.Upper.IsEmpty
        && RelayPower is > 0 and <= 1
        && ForwardedNoise is >= 0 and <= 1;

    public override double BitsLostTo(float forwardedNoise) => Math.Log2(forwardedNoise / (ForwardedNoise + 1e-9));

    public override bool Forward(StationCodecs codecs, UplinkSlot slot, DownlinkFrame frame)
    {
        Blanking.Apply(slot, SignalPower(slot));

        // x_R = y_R / sqrt(|h1|² + |h2|² + 1), with the denominator measured.
        Cells data = codecs.Scratch.Layer;
        codecs.Layout.Map.Gather(slot.Cells, data);
        float gain = MathF.Sqrt(RelayPower / (CellMath.MeanPower(data) + 1e-30f));
        CellMath.Scale(data, new(gain, 0), data);
        codecs.Display.Show("received", data);
        codecs.Layout.Map.Scatter(data, frame.Data);

        ForwardedReferences references = new(codecs.Layout, slot, frame, gain);
        frame.ForwardedGain = new(references.Write(Station.A), references.Write(Station.B));
        frame.ForwardedNoise = gain * gain * (float)(slot.Uplinks.A.FrameNoise + slot.Uplinks.B.FrameNoise) / 2;
        references.AddUnevenNoise(SignalPower(slot));
        return true;
    }

    public override BlockFailures Recover(StationCodecs codecs, Reception reception, Span<byte> peerMessage)
    {
        Station peer = reception.Peer;
        ArrivingLayer peers = reception.PeersLower(reception.Forwarded[peer], reception.ForwardedGain[peer]);
        codecs.Layers.Show("received", reception.Cells, peers.Channel, peers.Amplitude);

        // The node knows its own half of what the relay heard. What is left is the peer's, and both receivers' noise.
        Interferer relaysNoise = new(reception.Downlink, MathF.Sqrt(reception.ForwardedNoise ?? ForwardedNoise))
        {
            SymbolPowers = DownlinkCourse(reception, codecs.Scratch.SymbolPowers),
        };
        Disturbance against = reception.Noise.With(relaysNoise);
        ulong failed =
            codecs.Layers.DecodePeer(reception, reception.Forwarded, reception.ForwardedGain, against, peerMessage);
        return new(0, failed);
    }

    protected override string DescribeRelay(HopCells cells) => RelayText;

    private float SignalPower(UplinkSlot slot)
    {
        float Of(Station node) => node == slot.Absent ? 0 : slot.Uplinks[node].Power * Nodes[node].Lower.Power;
        return Of(Station.A) + Of(Station.B);
    }

    /// <summary>
    /// The downlink's power in each symbol, relative to the header's; null while nothing moves. The relay sends no
    /// pilots of its own, but its signal is nearly steady, so the power that arrives stands in for them.
    /// </summary>
    private float[]? DownlinkCourse(Reception reception, float[] course)
    {
        if (!reception.Forwarded.A.IsMoving && !reception.Forwarded.B.IsMoving)
        {
            return null;
        }

        PerNode<float> powers = new(
            reception.ForwardedGain.A * reception.ForwardedGain.A * Nodes.A.Lower.Power,
            reception.ForwardedGain.B * reception.ForwardedGain.B * Nodes.B.Lower.Power);
        float inHeader = ((powers.A + powers.B) * reception.Downlink.PowerAt(0)) + 1e-30f;
        for (int symbol = 0; symbol < course.Length; symbol++)
        {
            float fromA = powers.A * reception.Forwarded.A.PowerAt(symbol);
            course[symbol] = (fromA + (powers.B * reception.Forwarded.B.PowerAt(symbol))) / inHeader;
        }

        return course;
    }
}
