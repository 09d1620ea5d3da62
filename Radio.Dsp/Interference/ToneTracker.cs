using System.Runtime.CompilerServices;
using static Radio.Dsp.Interference.ToneMixer;

namespace Radio.Dsp.Interference;

/// <summary>
/// Follows and subtracts one tone. To the estimate the wanted signal is noise, so a quick filter cuts a wide notch
/// into it, and a slow one leaves a changing tone behind. Filters of every speed therefore run side by side, and the
/// one that has lately forecast best is used. Costs are squared errors over their variance, which are nats.
/// </summary>
internal sealed class ToneTracker
{
    // Enough blocks to tell apart two filters whose errors differ by 1% of the signal.
    private const double MemoryBlocks = 128;

    // One block with a step in it must not hand the next second to the quickest filter.
    private const double MostCostPerBlock = 30;

    // Noise alone gives a filter this lead over "there is no tone" with a chance of exp(-20).
    private const double ConfirmingLead = 20;
    private const double KeepingLead = 3;

    // The strongest pair of lines in a pilot with random signs gains about 5 nats a block.
    private const double MostLeadPerBlockOfPilots = 7;

    // Long enough to confirm a tone 35 dB under the signal, which gains one nat a block.
    private const int TrialBlocks = 64;
    private const int MostUselessBlocks = 256;

    // The frequency loop. Its drift is a slow mean of its steps, which waits until the first error has been pulled in.
    private const double FrequencyGain = 1.0 / 4;
    private const double DriftGain = FrequencyGain / 48;
    private const int PullInBlocks = 24;

    // A tone that has just switched off may be missing from one look, but not from this many in a row.
    private const int MostLooksUnseen = 3;

    // Those of the filters below that follow up to 25 Hz.
    private const int SteadyFilters = 6;

    // A gap longer than this leaves no filter any knowledge of the phase.
    private const int LongestBridgedSegments = 4096;

    // First come tones that fade or wander smoothly, at rates that are 0.01 to 100 Hz at 2 MS/s.
    // Then come tones that switch or jitter.
    private static readonly Agility[] Agilities =
    [
        Agility.OfFading(1e-5), Agility.OfFading(8e-5), Agility.OfFading(3.2e-4), Agility.OfFading(1.3e-3),
        Agility.OfFading(5e-3), Agility.OfFading(2e-2), Agility.OfFading(8e-2),
        Agility.OfJitter(1e-5), Agility.OfJitter(3e-4), Agility.OfJitter(1e-2), Agility.OfJitter(0.3),
    ];

    private static readonly int NoTone = Agilities.Length;

    private readonly ToneMixer _mixer;
    private readonly AmplitudeFilter[] _filters;
    private readonly AmplitudeFilter[] _filtersBeforeBlock = new AmplitudeFilter[Agilities.Length];
    private readonly Complex32[] _forecasts = new Complex32[Agilities.Length];
    private readonly double[] _costs = new double[Agilities.Length + 1];
    private readonly double[] _blockCosts = new double[Agilities.Length + 1];
    private readonly ToneMeasurement[] _measured = new ToneMeasurement[Segments];
    private readonly Complex32[] _estimates = new Complex32[Segments];
    private readonly PilotShare _pilotShare = new();
    private readonly bool _towers;
    private Complex32 _expected;
    private double _driftRadians;
    private double _crowding;
    private int _best;
    private int _uselessBlocks;
    private int _looksUnseen;

    public ToneTracker(ToneCandidate candidate)
    {
        _mixer = new ToneMixer(candidate.CyclesPerSample);
        Power = candidate.Power;
        _towers = candidate.Towers;
        _crowding = Math.Max(1, candidate.Crowding);
        double slopeVariance = Power * Math.Pow(Math.Tau * ToneSearch.BinCyclesPerSample / 2 * SegmentSamples, 2);
        _filters = Array.ConvertAll(Agilities, agility => new AmplitudeFilter(agility, candidate.Power, slopeVariance));
    }

    public double CyclesPerSample => _mixer.CyclesPerSample;

    /// <summary>Its mean power of late.</summary>
    public double Power { get; private set; }

    /// <summary>Trackers take their turns at a block in this order.</summary>
    public (bool IsConfirmed, int Filter, double Weakness) Turn => (IsConfirmed, _best, -Power);

    public long Blocks { get; private set; }

    /// <summary>It has proved to be a tone. Until then it leaves the samples alone.</summary>
    public bool IsConfirmed { get; private set; }

    public bool IsGone =>
        _uselessBlocks > (IsConfirmed ? MostUselessBlocks : TrialBlocks) || _looksUnseen >= MostLooksUnseen;

    /// <summary>
    /// Holds it against the stream itself. Two trackers can invent tones that only cancel each other.
    /// </summary>
    public void CompareWith(double powerSeen)
    {
        // A tone between two bins of the search, and moving, shows less than its power.
        const double LeastShareSeen = 0.1;
        _looksUnseen = powerSeen < LeastShareSeen * _expected.Power ? _looksUnseen + 1 : 0;
    }

    /// <summary>Carries the tone across samples that were lost.</summary>
    public void Skip(long samples)
    {
        _mixer.Skip(samples);
        long segments = samples / SegmentSamples;
        if (segments is < 0 or > LongestBridgedSegments)
        {
            ForgetPhase();
            return;
        }

        foreach (ref AmplitudeFilter filter in _filters.AsSpan())
        {
            for (int segment = 0; segment < segments; segment++)
            {
                filter.Advance(Power);
            }
        }
    }

    public void ForgetPhase()
    {
        foreach (ref AmplitudeFilter filter in _filters.AsSpan())
        {
            filter.Doubt(2 * Power);
        }
    }

    /// <summary>Subtracts what it expects, so that the other tones' trackers do not see this one.</summary>
    public void SubtractExpected(Span<Complex32> block, ReadOnlySpan<bool> empty)
    {
        _mixer.BeginBlock();
        for (int segment = 0; segment < Segments && _expected != default; segment++)
        {
            if (!empty[segment])
            {
                _mixer.Subtract(_expected, block, segment);
            }
        }
    }

    /// <summary>Learns from the block, and subtracts the rest of the tone.</summary>
    [MethodImpl(Hot.Kernel)]
    public void SubtractRest(Span<Complex32> block, ReadOnlySpan<bool> lost, ReadOnlySpan<bool> empty)
    {
        Measure(block, lost);
        _pilotShare.Add(_measured);
        int best = RunFilters();
        _filtersBeforeBlock[best].Smooth(_measured, Power, _estimates);
        bool useful = Judge(best);
        for (int segment = 0; segment < Segments && (useful || _expected != default); segment++)
        {
            if (!empty[segment])
            {
                _mixer.Subtract((useful ? _estimates[segment] : default) - _expected, block, segment);
            }
        }

        Blocks++;
        _best = best;
        UpdateLevels(_blockCosts[best]);
        Steer(_filters[best]);
        _expected = useful ? _estimates[^1] : default;
    }

    private void Measure(ReadOnlySpan<Complex32> block, ReadOnlySpan<bool> lost)
    {
        // Single precision leaves errors of about this share of a tone's power.
        const double Rounding = 1e-7;
        for (int segment = 0; segment < Segments; segment++)
        {
            (Complex32 rest, double power) = _mixer.Measure(block, segment);
            double otherPower = Math.Max(power - rest.Power, Rounding * (power + Power));
            _measured[segment] = lost[segment]
                ? new(default, float.PositiveInfinity)
                : new(rest + _expected, (float)(_crowding * otherPower / SegmentSamples));
        }
    }

    // Returns the best filter for this block.
    [MethodImpl(Hot.Kernel)]
    private int RunFilters()
    {
        int best = 0;
        for (int i = 0; i < _filters.Length; i++)
        {
            _filters[i].AllowForStep(_measured);
            _filtersBeforeBlock[i] = _filters[i];
            _blockCosts[i] = _filters[i].Follow(_measured, Power, ref _forecasts[i]);
            best = _costs[i] + _blockCosts[i] < _costs[best] + _blockCosts[best] ? i : best;
        }

        _blockCosts[NoTone] = 0;
        foreach (ToneMeasurement measured in _measured)
        {
            _blockCosts[NoTone] += measured.Amplitude.Power / measured.Variance;
        }

        return best;
    }

    // Books the block's costs, and says whether subtracting does any good.
    private bool Judge(int best)
    {
        double lead = _costs[NoTone] + _blockCosts[NoTone] - _costs[best] - _blockCosts[best];
        if (!IsConfirmed)
        {
            IsConfirmed = _towers ? lead > ConfirmingLead : LeadsByMoreThanPilotsCould(SteadyCost(), ConfirmingLead);
        }

        bool holdsItsPlace = _towers ? lead > KeepingLead : LeadsByMoreThanPilotsCould(_costs[best], KeepingLead);
        _uselessBlocks = IsConfirmed && holdsItsPlace ? 0 : _uselessBlocks + 1;

        // Where even the best forecast is off by more than the variances say, they were too small, and so all costs
        // are too large.
        double least = Least(_blockCosts);
        double scale = Segments / Math.Max(least, Segments);
        for (int i = 0; i < _costs.Length; i++)
        {
            double cost = Math.Min((_blockCosts[i] - least) * scale, MostCostPerBlock);
            _costs[i] = (_costs[i] * (1 - (1 / MemoryBlocks))) + cost;
        }

        return IsConfirmed && lead > 0;
    }

    // The quickest filters gain from any run of equal signs in a pilot, so they cannot vouch for a tone.
    private double SteadyCost() => Least(_costs.AsSpan(0, SteadyFilters));

    private static double Least(ReadOnlySpan<double> costs)
    {
        double least = double.PositiveInfinity;
        foreach (double cost in costs)
        {
            least = Math.Min(least, cost);
        }

        return least;
    }

    private bool LeadsByMoreThanPilotsCould(double cost, double margin)
    {
        double rememberedBlocks = MemoryBlocks * (1 - Math.Exp(-Blocks / MemoryBlocks));
        return _costs[NoTone] - cost > margin + (_pilotShare.Value * MostLeadPerBlockOfPilots * rememberedBlocks);
    }

    private void UpdateLevels(double blockCost)
    {
        double power = 0;
        foreach (Complex32 estimate in _estimates)
        {
            power += estimate.Power / Segments;
        }

        Power += (power - Power) / Math.Min(Blocks + 1, MemoryBlocks);

        // The signal may be denser at this frequency than over the band, as it is on a pilot of an idle link.
        // The cost then exceeds one a segment. A step does so too, hence the limit.
        const double MostCostPerSegment = 4;
        const double CrowdingGain = 1.0 / 16;
        double costPerSegment = Math.Min(blockCost / Segments, MostCostPerSegment);
        _crowding = Math.Max(1, _crowding * (1 + (CrowdingGain * (costPerSegment - 1))));
    }

    // Moves the amplitude's rotation into the mixer, where the slow filters need not follow it.
    private void Steer(AmplitudeFilter best)
    {
        double scale = Math.Max(Power, best.Amplitude.Power);
        double errorRadians = scale > 0 ? (best.Slope * best.Amplitude.Conjugate).Im / scale : 0;
        double stepRadians = FrequencyGain * errorRadians;
        _driftRadians += Blocks > PullInBlocks ? DriftGain * errorRadians : 0;
        _mixer.Retune((stepRadians + _driftRadians) / (Math.Tau * SegmentSamples));
        foreach (ref AmplitudeFilter filter in _filters.AsSpan())
        {
            filter.Retune(stepRadians);
        }
    }
}
