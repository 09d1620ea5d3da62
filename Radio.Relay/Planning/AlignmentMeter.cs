using Radio.Dsp;
using Radio.Link.Frames;
using Radio.Theory;
using static Radio.Dsp.Ofdm.Numerology;

namespace Radio.Relay.Planning;

/// <summary>
/// Measures how closely the two uplinks agree in phase and time, which decides whether their sum can be decoded.
/// The nodes' loops always aim at that, so it is known before compute-and-forward is tried.
/// </summary>
internal sealed class AlignmentMeter
{
    /// <summary>The slots that it averages. Few, so that the loops' settling is soon forgotten.</summary>
    public const int Slots = 8;

    // The mean of (2π·k / 256)² over the subcarriers in use.
    private const double SquaredRadiansPerSample = 2.2;

    private readonly double[] _readings = [.. Enumerable.Repeat(2.0, Slots)];
    private readonly PerNode<Cells> _earlierInverse = new(new Cells(UsedSubcarriers), new Cells(UsedSubcarriers));
    private readonly Cells _difference = new(UsedSubcarriers);
    private long _slots;
    private long _nextComparison = 2 * Slots;
    private double _shapeDrift;
    private double _lastDrift;

    /// <summary>The mean of |a - b|² over the data cells, for the uplinks' unit phasors a and b through precoders as old as a plan gets.</summary>
    public double Misalignment => _readings.Average() + _shapeDrift;

    public void Add(PerNode<LinkEstimator> uplinks, int planLifeSlots)
    {
        Complex32 between = Complex32.Phasor(uplinks.A.Tracker.PhaseRadians - uplinks.B.Tracker.PhaseRadians);
        double phases = 0, delay = uplinks.A.Tracker.DelaySamples - uplinks.B.Tracker.DelaySamples;
        for (int symbol = 0; symbol < uplinks.A.Channel.SymbolPhasors.Length; symbol++)
        {
            phases += ((uplinks.A.Channel.SymbolPhasors[symbol] * between) - uplinks.B.Channel.SymbolPhasors[symbol]).Power;
        }

        _readings[_slots++ % Slots] = Math.Min(2, (phases / uplinks.A.Channel.SymbolPhasors.Length) + (SquaredRadiansPerSample * delay * delay));
        if (_slots >= _nextComparison)
        {
            CompareShapes(uplinks, first: _slots == 2 * Slots);
            _nextComparison = _slots + planLifeSlots;
        }
    }

    /// <summary>The lower of the last two drifts counts, so that one step in a link is not taken for fading.</summary>
    private void CompareShapes(PerNode<LinkEstimator> uplinks, bool first)
    {
        CellMath.Multiply(uplinks.A.Tracker.Shape, _earlierInverse.A, _difference);
        CellMath.AddProduct(uplinks.B.Tracker.Shape, _earlierInverse.B, new(-1, 0), _difference);
        double drift = first ? 0 : Math.Min(2, CellMath.MeanPower(_difference));
        (_shapeDrift, _lastDrift) = (Math.Max(_shapeDrift / 2, Math.Min(drift, _lastDrift)), drift);
        CellMath.Invert(uplinks.A.Tracker.Shape, _earlierInverse.A);
        CellMath.Invert(uplinks.B.Tracker.Shape, _earlierInverse.B);
    }
}
