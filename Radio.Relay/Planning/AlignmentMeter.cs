using Radio.Dsp;
using Radio.Dsp.Estimation;
using Radio.Link;
using Radio.Link.Frames;
using Radio.Theory;
using static Radio.Dsp.Ofdm.Numerology;

namespace Radio.Relay.Planning;

/// <summary>
/// Measures how closely the two uplinks agree in phase and time, which decides whether their sum can be decoded.
/// The nodes' loops always aim at that, so it is known before a scheme that needs it is tried.
/// </summary>
internal sealed class AlignmentMeter(AirInterface air, double frameSeconds)
{
    /// <summary>The slots that it averages. Few, so that the loops' settling is soon forgotten.</summary>
    public const int Slots = 8;

    /// <summary>The mean of |a - b|² for unit phasors that have nothing to do with each other.</summary>
    public const double Unrelated = 2;

    // The mean of (2π·k / 256)² over the subcarriers in use.
    private const double SquaredRadiansPerSample = 2.2;

    // Wandering oscillators agree now and then by chance, so the upper quartile of the last seconds counts too. It is
    // told to the user only once it rests on so many means that one fault cannot have made it.
    private const double SecondsPerMean = 0.09;
    private const int MeansKept = 32, MeansForPlans = 4, MeansForUser = 10;
    private const double ShareForPlans = 0.7, ShareForUser = 0.4;

    // A jump in timing costs the alignment a second round trip. Two within a few seconds will not be the last.
    private const double JumpMemorySeconds = 3, HabitualJumps = 1.2;

    private readonly double[] _readings = [.. Enumerable.Repeat(Unrelated, Slots)];
    private readonly RecentValues _all = new(MeansKept);
    private readonly RecentValues _betweenFaults = new(MeansKept);
    private readonly int _slotsPerMean = Math.Max(Slots, (int)(SecondsPerMean / frameSeconds));
    private readonly PerNode<Cells> _earlierInverse = new(new Cells(UsedSubcarriers), new Cells(UsedSubcarriers));
    private readonly Cells _difference = new(UsedSubcarriers);
    private long _slots;
    private long _nextComparison = 2 * Slots;
    private double _shapeDrift;
    private double _lastDrift;
    private double _usual;
    private double _recentJumps;

    /// <summary>The mean of |a - b|² for the uplinks' unit phasors, through precoders as old as a plan gets.</summary>
    public double Misalignment =>
        _recentJumps > HabitualJumps ? Unrelated : Math.Max(_readings.Average(), _usual) + _shapeDrift;

    /// <summary>What it has been for most of the last seconds, between faults; null until that is known.</summary>
    public double? Lasting { get; private set; }

    /// <summary>Called after every slot, heard or not.</summary>
    public void AddSlot(bool jumped) => _recentJumps =
        (_recentJumps * Math.Exp(-frameSeconds / JumpMemorySeconds)) + (jumped && !air.AssumesStillChannel ? 1 : 0);

    /// <param name="uplinks">The last slot's estimates.</param>
    /// <param name="planLifeSlots">How old a plan's precoders get.</param>
    /// <param name="settled">The nodes' loops have had time to close since the last fault.</param>
    public void Add(PerNode<LinkEstimator> uplinks, int planLifeSlots, bool settled)
    {
        _readings[_slots++ % Slots] = Math.Min(Unrelated, Read(uplinks.A, uplinks.B));
        if (_slots >= _nextComparison)
        {
            CompareShapes(uplinks, first: _slots == 2 * Slots);
            _nextComparison = _slots + planLifeSlots;
        }

        // The nodes' loops close within a plan's life of their first frame.
        if (_slots > planLifeSlots && _slots % _slotsPerMean == 0 && !air.AssumesStillChannel)
        {
            Remember(settled);
        }
    }

    /// <summary>Faults that keep coming count against a plan, but are not wander.</summary>
    private void Remember(bool settled)
    {
        float mean = (float)_readings.Average();
        _usual = _all.Add(mean) >= MeansForPlans ? _all.Quantile(ShareForPlans) : 0;
        if (settled && _betweenFaults.Add(mean) >= MeansForUser)
        {
            Lasting = _betweenFaults.Quantile(ShareForUser);
        }
    }

    private static double Read(LinkEstimator a, LinkEstimator b)
    {
        Complex32 between = Complex32.Phasor(a.Tracker.PhaseRadians - b.Tracker.PhaseRadians);
        Complex32[] first = a.Channel.SymbolPhasors, second = b.Channel.SymbolPhasors;
        double phases = 0;

        // Nodes that take turns still aim at the same phase, each in its own symbols.
        int symbols = Math.Min(first.Length, second.Length);
        for (int symbol = 0; symbol < symbols; symbol++)
        {
            phases += ((first[symbol] * between) - second[symbol]).Power;
        }

        double delay = a.Tracker.DelaySamples - b.Tracker.DelaySamples;
        return (phases / symbols) + (SquaredRadiansPerSample * delay * delay) + MovingShare(a) + MovingShare(b);
    }

    /// <summary>The share of a channel's power that moves within the frame, which no precoder follows.</summary>
    private static double MovingShare(LinkEstimator uplink) =>
        uplink.Channel.IsMoving ? Math.Max(0, 1 - (CellMath.MeanPower(uplink.Channel.Response) / uplink.Power)) : 0;

    /// <summary>The lower of the last two drifts counts, so that one step in a link is not taken for fading.</summary>
    private void CompareShapes(PerNode<LinkEstimator> uplinks, bool first)
    {
        CellMath.Multiply(uplinks.A.Tracker.Shape, _earlierInverse.A, _difference);
        CellMath.AddProduct(uplinks.B.Tracker.Shape, _earlierInverse.B, new(-1, 0), _difference);
        double drift = first ? 0 : Math.Min(Unrelated, CellMath.MeanPower(_difference));
        _shapeDrift = Math.Max(_shapeDrift / 2, Math.Min(drift, _lastDrift));
        _lastDrift = drift;
        CellMath.Invert(uplinks.A.Tracker.Shape, _earlierInverse.A);
        CellMath.Invert(uplinks.B.Tracker.Shape, _earlierInverse.B);
    }
}
