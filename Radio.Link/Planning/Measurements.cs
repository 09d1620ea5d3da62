using Radio.Dsp;
using Radio.Link.Control;
using Radio.Link.Plans;
using Radio.Theory;

namespace Radio.Link.Planning;

/// <summary>How much a node has to send.</summary>
internal enum Demand
{
    /// <summary>More than the link carries.</summary>
    Backlogged,

    /// <summary>Less than its share, for now.</summary>
    Light,

    /// <summary>Nothing, ever again.</summary>
    Finished,
}

/// <summary>One node's links, as the relay has measured them or been told.</summary>
internal readonly record struct NodeMeasurements
{
    /// <summary>The uplink's SNR at full power.</summary>
    public Bands Uplink { get; init; }

    /// <summary>What notches too narrow for those bands cost besides.</summary>
    public double RippleDb { get; init; }

    /// <summary>The uplink's phase noise that pilots cannot follow, in squared radians.</summary>
    public double PhaseVariance { get; init; }

    public Precoder? Precoder { get; init; }

    /// <summary>The uplink's SNR through that precoder, against a noise level common to both nodes.</summary>
    public double PrecodedSnr { get; init; }

    public HeardLevels Heard { get; init; }

    public Demand Demand { get; init; }
}

/// <summary>All that the planner knows.</summary>
/// <param name="Nodes">Each node's links.</param>
/// <param name="Misalignment">The mean of |a - b|² for the two uplinks' unit phasors, after their loops have done their best.</param>
/// <param name="InBand">The nodes share a frequency with the downlink, and may hear each other.</param>
/// <param name="Cells">Data cells in a frame.</param>
/// <param name="Grouping">The best groups for backward decoding, should it be used.</param>
internal sealed record Measurements(PerNode<NodeMeasurements> Nodes, double Misalignment, bool InBand, int Cells, Grouping Grouping)
{
    public Gains Gains => new(
        Decibels.FromPower(Nodes.A.Uplink.Mean),
        Decibels.FromPower(Nodes.B.Uplink.Mean),
        Nodes.A.Heard.DownlinkDb,
        Nodes.B.Heard.DownlinkDb,
        InBand ? Nodes.A.Heard.DirectDb : null,
        InBand ? Nodes.B.Heard.DirectDb : null);
}

/// <summary>What each kind of decoding is given beyond its code's threshold, in dB.</summary>
/// <param name="UplinkDb">The relay's decoding of QAM layers.</param>
/// <param name="LatticeDb">The relay's decoding of the sum.</param>
/// <param name="BroadcastDb">Each node's decoding of the relay's layers.</param>
/// <param name="EndToEndDb">Each node's decoding of its peer's own layer.</param>
internal readonly record struct Margins(double UplinkDb, double LatticeDb, PerNode<double> BroadcastDb, PerNode<double> EndToEndDb)
{
    /// <summary>For a steady Gaussian channel. Where one failed block costs the whole frame, the margin is larger.</summary>
    public static Margins Least { get; } = new(0.27, 0.18, new(0.27, 0.27), new(0.18, 0.18));
}
