using Radio.Dsp;
using Radio.Dsp.Modulation;
using Radio.Link.Control;
using Radio.Link.Delivery;
using Radio.Link.Plans;
using Radio.Theory;

namespace Radio.Link.Planning;

/// <summary>Which losses of the real world a prediction counts. Each includes those before it.</summary>
internal enum Losses
{
    None,
    Codes,
    Quantiser,
    Margins,
}

/// <summary>The measured links and our codes, as the schemes' formulas need them. Powers are in units of the noise.</summary>
internal sealed class Network
{
    // Under backward decoding a failure takes the slots before it along, so failures must be rarer.
    private const double ChainMarginDb = 0.12;

    // What is left of a cancelled direct signal, from the error in its channel estimate.
    private const double CancelledShare = 1e-5;

    // A node's power is searched down to 15 dB under the relay's noise, where it no longer matters.
    private const double LowestPowerUnderNoise = 32;

    private readonly LayerThresholds _thresholds;
    private readonly PerNode<HeardSnrs> _heard;
    private readonly PerNode<double> _broadcastMargin;
    private readonly PerNode<double> _endToEndMargin;

    public Network(Measurements measured, Margins margins, bool blockMarkov, Losses losses = Losses.Margins)
    {
        Measured = measured;
        Margins = margins;
        BlockMarkov = blockMarkov;
        Losses = losses;
        _thresholds = measured.Layout.Thresholds;

        (NodeMeasurements a, NodeMeasurements b) = measured.Nodes;
        UplinkMargin = Factor(margins.UplinkDb + Math.Max(a.RippleDb, b.RippleDb));
        UncheckedMargin = Factor(margins.UncheckedDb);
        _heard = new(Linear(a.Heard), Linear(b.Heard));
        _broadcastMargin = new(Factor(margins.BroadcastDb.A), Factor(margins.BroadcastDb.B));
        _endToEndMargin = new(Factor(margins.EndToEndDb.A + b.RippleDb), Factor(margins.EndToEndDb.B + a.RippleDb));
    }

    public Measurements Measured { get; }

    public Margins Margins { get; }

    /// <summary>The nodes cancel the direct signal by backward decoding, instead of bearing it as noise.</summary>
    public bool BlockMarkov { get; }

    public Losses Losses { get; }

    public int Cells => Measured.Cells;

    public Grouping Grouping => BlockMarkov ? Measured.Grouping : default;

    public double UplinkMargin { get; }

    public double UncheckedMargin { get; }

    public Network With(Losses losses) => new(Measured, Margins, BlockMarkov, losses);

    public double BroadcastMargin(Station node) => _broadcastMargin[node];

    public double EndToEndMargin(Station receiver) => _endToEndMargin[receiver];

    /// <summary>Bits per cell that a code carries at this SINR.</summary>
    public double Bits(double sinr) => Losses == Losses.None ? Math.Log2(1 + sinr) : _thresholds.BitsPerCell(sinr);

    public double SinrFor(double bits) => Losses == Losses.None ? Math.Pow(2, bits) - 1 : _thresholds.SnrFor(bits);

    /// <summary>The largest layer that works where this rate does; empty if there is none.</summary>
    public Layer Layer(double bits, double power)
    {
        double sinr = SinrFor(Math.Min(bits, _thresholds.MaxBitsPerCell));
        LayerFormat format = bits > 0 ? LayerFormat.Largest(Decibels.FromPower(sinr), Cells) : default;
        return format.BlockBytes >= BlockHeader.SmallestBlockBytes ? new Layer(format, Amplitude(power)) : default;
    }

    /// <summary>A layer's amplitude, within what a plan can carry.</summary>
    public static float Amplitude(double power) => (float)Math.Clamp(Math.Sqrt(power), 1e-4, 1);

    public double BitsIn(int bytes) => 8.0 * bytes / Cells;

    public int BytesFor(double bits) => (int)(bits * Cells / 8);

    public Bands Uplink(Station node, double power) => Measured.Nodes[node].Uplink * power;

    /// <summary>The relay's noise, with the phase noise of the uplinks at these powers.</summary>
    public double RelayNoise(PerNode<double> powers)
    {
        double fromA = Measured.Nodes.A.PhaseVariance * Measured.Nodes.A.Uplink.Mean * powers.A;
        double fromB = Measured.Nodes.B.PhaseVariance * Measured.Nodes.B.Uplink.Mean * powers.B;
        return 1 + fromA + fromB;
    }

    /// <summary>The relay's SINR at a node, while the nodes send at these powers.</summary>
    public double Downlink(Station node, double relayPower, PerNode<double> powers)
    {
        double interference = _heard[node].Direct * powers[node.Peer()] * (BlockMarkov ? CancelledShare : 1);
        return _heard[node].Downlink * relayPower / (1 + interference);
    }

    /// <summary>A node's SINR at its peer, over the direct link, with this much of the relay's power as noise.</summary>
    public double Direct(Station sender, double power, double relayPower)
    {
        HeardSnrs peer = _heard[sender.Peer()];
        return peer.UsableDirect * power / (1 + (peer.Downlink * relayPower));
    }

    /// <summary>A search variable from 0 to 1 as a node's power, from full power down.</summary>
    public double Power(Station node, double backOff) =>
        Math.Pow(LowestPowerUnderNoise * (1 + Measured.Nodes[node].Uplink.Mean), -backOff);

    private HeardSnrs Linear(HeardLevels heard)
    {
        double downlink = Decibels.ToPower(heard.UsableDownlinkDb);
        return Measured.InBand
            ? new(downlink, Decibels.ToPower(heard.DirectDb), Decibels.ToPower(heard.UsableDirectDb))
            : new(downlink, 0, 0);
    }

    private double Factor(double marginDb) =>
        Losses == Losses.Margins ? Decibels.ToPower(marginDb + (BlockMarkov ? ChainMarginDb : 0)) : 1;

    private readonly record struct HeardSnrs(double Downlink, double Direct, double UsableDirect);
}
