using Radio.Dsp;
using Radio.Dsp.Modulation;
using Radio.Dsp.Quantisation;
using Radio.Link.Control;
using Radio.Theory;

namespace Radio.Link.Planning;

/// <summary>Which costs of the real world a prediction pays. Each includes those before it.</summary>
internal enum Realism
{
    Ideal,
    RealCodes,
    RealQuantiser,
    WithMargins,
}

/// <summary>The measured links and our codes, in the terms that the schemes' formulas need. Powers are in units of the noise.</summary>
internal sealed class Network
{
    // Under backward decoding a failure takes the slots before it along, so failures must be rarer.
    private const double ChainMarginDb = 0.12;

    // What is left of a cancelled direct signal, from the error in its channel estimate.
    private const double CancelledShare = 1e-5;

    private readonly PerNode<(double Downlink, double Direct, double UsableDirect)> _heard;
    private readonly PerNode<double> _broadcastMargin;
    private readonly PerNode<double> _endToEndMargin;

    public Network(Measurements measured, Margins margins, bool blockMarkov, Realism realism = Realism.WithMargins)
    {
        (Measured, Margins, BlockMarkov, Realism) = (measured, margins, blockMarkov, realism);
        UplinkMargin = Factor(margins.UplinkDb + Math.Max(measured.Nodes.A.RippleDb, measured.Nodes.B.RippleDb));
        LatticeMargin = Factor(margins.LatticeDb);
        _heard = new(Linear(measured.Nodes.A.Heard), Linear(measured.Nodes.B.Heard));
        _broadcastMargin = new(Factor(margins.BroadcastDb.A), Factor(margins.BroadcastDb.B));
        _endToEndMargin = new(Factor(margins.EndToEndDb.A + measured.Nodes.B.RippleDb), Factor(margins.EndToEndDb.B + measured.Nodes.A.RippleDb));
    }

    public Measurements Measured { get; }

    public Margins Margins { get; }

    /// <summary>The nodes cancel the direct signal by backward decoding, instead of bearing it as noise.</summary>
    public bool BlockMarkov { get; }

    public Realism Realism { get; }

    public int Cells => Measured.Cells;

    public Grouping Grouping => BlockMarkov ? Measured.Grouping : default;

    public double UplinkMargin { get; }

    public double LatticeMargin { get; }

    public Network With(Realism realism) => new(Measured, Margins, BlockMarkov, realism);

    public double BroadcastMargin(Station node) => _broadcastMargin[node];

    public double EndToEndMargin(Station receiver) => _endToEndMargin[receiver];

    /// <summary>Bits per cell that a code carries at this SINR.</summary>
    public double Bits(double sinr) => Realism == Realism.Ideal ? Math.Log2(1 + sinr) : LayerThresholds.BitsPerCell(sinr);

    public double SinrFor(double bits) => Realism == Realism.Ideal ? Math.Pow(2, bits) - 1 : LayerThresholds.SnrFor(bits);

    /// <summary>The quantiser's noise as a share of its input's power.</summary>
    public double QuantiserNoise(double bits) => Realism < Realism.RealQuantiser ? 1 / (Math.Pow(2, bits) - 1) : CellQuantiser.NoiseShare(bits);

    public Bands Uplink(Station node, double power) => Measured.Nodes[node].Uplink * power;

    /// <summary>The relay's noise, with the phase noise of the uplinks at these powers.</summary>
    public double RelayNoise(PerNode<double> powers) =>
        1 + (Measured.Nodes.A.PhaseVariance * Measured.Nodes.A.Uplink.Mean * powers.A) + (Measured.Nodes.B.PhaseVariance * Measured.Nodes.B.Uplink.Mean * powers.B);

    /// <summary>The relay's SINR at a node, while the nodes send at these powers.</summary>
    public double Downlink(Station node, double relayPower, PerNode<double> powers) =>
        _heard[node].Downlink * relayPower / (1 + (_heard[node].Direct * powers[node.Peer()] * (BlockMarkov ? CancelledShare : 1)));

    /// <summary>A node's SINR at its peer, over the direct link, with this much of the relay's power as noise.</summary>
    public double Direct(Station sender, double power, double relayPower) =>
        _heard[sender.Peer()].UsableDirect * power / (1 + (_heard[sender.Peer()].Downlink * relayPower));

    /// <summary>A search variable from 0 to 1 as a node's power: from full power down to 15 dB under the relay's noise.</summary>
    public double Power(Station node, double backOff) => Math.Pow(32 * (1 + Measured.Nodes[node].Uplink.Mean), -backOff);

    private (double, double, double) Linear(HeardLevels heard) => Measured.InBand
        ? (Decibels.ToPower(heard.UsableDownlinkDb), Decibels.ToPower(heard.DirectDb), Decibels.ToPower(heard.UsableDirectDb))
        : (Decibels.ToPower(heard.UsableDownlinkDb), 0, 0);

    private double Factor(double marginDb) => Realism == Realism.WithMargins ? Decibels.ToPower(marginDb + (BlockMarkov ? ChainMarginDb : 0)) : 1;
}
