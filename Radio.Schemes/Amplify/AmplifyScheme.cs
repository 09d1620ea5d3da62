using Radio.Dsp;
using Radio.Dsp.Ofdm;
using Radio.Link.Frames;
using Radio.Link.Planning;
using Radio.Link.Plans;
using Radio.Link.Schemes;
using Radio.Theory;
using static Radio.Dsp.Ofdm.Numerology;

namespace Radio.Schemes.Amplify;

/// <summary>Amplify-and-forward (section IV-C-1): the relay scales what it hears, and each node subtracts its own signal.</summary>
internal sealed class AmplifyScheme : Scheme
{
    public static AmplifyScheme Instance { get; } = new();

    public override Gains ExampleGains => new(20, 15, 30, 20);

    public override string Name => "amplify";

    public override IEnumerable<Design> Designs(Network network, Objective objective) => [AmplifyModel.Best(network, objective, directSender: null)];

    public override bool IsConsistent(LinkPlan plan, int cells) =>
        plan.Nodes.A.Upper.IsEmpty && plan.Nodes.B.Upper.IsEmpty && plan.Amplifier is { Power: > 0 and <= 1, Noise: >= 0 and <= 1 };

    public override bool Forward(Workbench bench, UplinkSlot slot, DownlinkFrame frame)
    {
        // x_R = y_R / sqrt(|h1|² + |h2|² + 1), with the denominator measured.
        float gain = MathF.Sqrt(slot.Plan.Amplifier.Power / (CellMath.MeanPower(slot.Cells) + 1e-30f));
        CellMath.Scale(slot.Cells, new(gain, 0), slot.Cells);
        bench.Show("received", slot.Cells);
        frame.SetData(slot.Cells);
        frame.ForwardedGain = new(gain * ForwardReferences(bench.Layout, Station.A, slot.Uplinks.A, frame), gain * ForwardReferences(bench.Layout, Station.B, slot.Uplinks.B, frame));
        return true;
    }

    public override BlockFailures Recover(Workbench bench, Reception reception, Span<byte> peerMessage)
    {
        (Station own, Station peer, LinkPlan plan, SlotSeeds seeds) = (reception.Own, reception.Peer, reception.Plan, reception.Sent.Seeds);
        bench.Show("received", reception.Cells, reception.Forwarded[peer], reception.ForwardedGain[peer] * plan.Nodes[peer].Lower.Amplitude);
        bench.CancelOwn(reception.Sent, own, reception.Forwarded[own], reception.Cells, reception.ForwardedGain[own]);
        return new(0, bench
            .Against(reception.Noise).And(reception.Downlink, MathF.Sqrt(plan.Amplifier.Noise))
            .Decode(plan.Nodes[peer].Lower, seeds.Lower(peer), reception.Forwarded[peer], reception.Cells, peerMessage, "own signal removed", reception.ForwardedGain[peer]));
    }

    /// <summary>
    /// Sends a node's training and pilots on, as the relay's estimate of them: free of uplink noise, and at full
    /// power however weak that uplink is.
    /// </summary>
    /// <returns>The amplitude by which they were divided.</returns>
    private static float ForwardReferences(FrameLayout layout, Station node, LinkEstimator uplink, DownlinkFrame frame)
    {
        float amplitude = MathF.Sqrt(uplink.Tracker.Power + 1e-30f);
        Cells response = uplink.Tracker.Response, symbols = layout.DataRows(frame.Grid);
        CellMath.AddProduct(References.ForwardedTraining(node), response, new(1 / amplitude, 0), frame.Grid.Row(FrameLayout.ForwardedTrainingRow));
        for (int symbol = 0; symbol < FrameLayout.DataSymbols; symbol++)
        {
            foreach (int column in FrameLayout.ForwardedPilots(node))
            {
                symbols[(symbol * UsedSubcarriers) + column] = response[column] * uplink.Channel.SymbolPhasors[symbol] * (References.PilotSign(symbol, column) / amplitude);
            }
        }

        return amplitude;
    }
}
