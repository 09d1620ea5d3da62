using System.Numerics;

namespace Radio.Dsp.Cancellation;

/// <summary>What the canceller knows of the echo.</summary>
/// <param name="DelaySamples">Receive index minus transmit index of the main path; null while no echo is found.</param>
/// <param name="EchoPower">The echo's power per sample for a full-power transmission.</param>
/// <param name="Trained">The model has removed the echo from samples that it was not fitted on, and still does.</param>
internal readonly record struct CancellerStatus(long? DelaySamples, double EchoPower, bool Trained);

/// <summary>
/// Removes a station's own transmission from what it receives. For one thread; the same calls give the same samples.
/// </summary>
internal sealed class SelfInterferenceCanceller
{
    /// <summary>
    /// A block's result depends on the transmit samples up to this far beyond its end, and on none later.
    /// </summary>
    public const int LookaheadSamples = 64;

    private const int LeastDelay = -32;
    private const int MostSharedDelay = 4096;
    private const int MostDelay = 1 << 20;
    private const int MostLeadSamples = 1_600_000;

    /// <summary>After this many blocks that lack the expected echo, there is taken to be none.</summary>
    private const int MostMisses = 64;

    /// <summary>
    /// In standard deviations: how clearly a block must show that the modelled echo is there, or is not.
    /// </summary>
    private const double Certainty = 3;

    /// <summary>The search may name a neighbour of the tap that the model was built around.</summary>
    private const int RealignSamples = 2;

    /// <summary>
    /// A model that fits at a new delay with this share of its amplitude explains half the echo, and is kept.
    /// </summary>
    private const double LeastKeptGain = 0.7;

    /// <summary>DC is a mean over the last 32 blocks.</summary>
    private const double LeastDcStep = 1.0 / 32;

    private readonly TransmitHistory _history;
    private readonly EchoFinder _finder;
    private readonly AdaptiveEchoModel _model;
    private readonly Cells _receivedBlock = new(EchoFilter.BlockSamples);
    private readonly Cells _modelledBlock = new(EchoFilter.BlockSamples);
    private readonly Cells _residualBlock = new(EchoFilter.BlockSamples);
    private readonly bool[] _usable = new bool[EchoFilter.MostSegments];
    private long? _delay;
    private long? _foundDelay;
    private bool _searching = true;
    private bool _trained;
    private bool _trainedOnce;
    private int _misses;
    private Complex _dc;
    private double _dcSamples;

    /// <param name="sharedClock">
    /// Both streams count from one instant, so the delay is at most 4096 samples instead of a million.
    /// </param>
    /// <param name="tuning">The newest, unless given.</param>
    public SelfInterferenceCanceller(bool sharedClock, CancellerTuning? tuning = null)
    {
        _model = new(tuning ?? CancellerTuning.Newest);
        int mostDelay = sharedClock ? MostSharedDelay : MostDelay;
        _history = new(MostLeadSamples + mostDelay);
        _finder = new(_history, LeastDelay, mostDelay);
    }

    public CancellerStatus Status => new(_delay, _delay is null ? 0 : _model.EchoPower, _trained);

    /// <summary>
    /// Notes what the station writes, at most 1.5 million samples ahead. An rms of 1 is full power; skipped samples are
    /// silence.
    /// </summary>
    public void Sent(ReadOnlySpan<Complex32> samples, long firstSample) => _history.Append(samples, firstSample);

    /// <summary>Removes the echo and DC in place. While no echo is found the samples are left as they are.</summary>
    public void Cancel(Span<Complex32> received, long firstSample)
    {
        for (int first = 0; first < received.Length; first += EchoFilter.BlockSamples)
        {
            int count = Math.Min(EchoFilter.BlockSamples, received.Length - first);
            CancelBlock(received.Slice(first, count), firstSample + first);
        }
    }

    /// <summary>
    /// Samples were lost, so the delay may have changed. The model is kept, and used again wherever the echo turns up.
    /// </summary>
    public void Reacquire()
    {
        _finder.Restart();
        _searching = true;
        _foundDelay = null;
    }

    private void CancelBlock(Span<Complex32> samples, long firstSample)
    {
        _history.Horizon = firstSample + samples.Length + LookaheadSamples;
        Cells received = _receivedBlock.Slice(0, samples.Length), residual = _residualBlock.Slice(0, samples.Length);
        Planes.Split(samples, Complex32.From(_dc), received);
        double energy = Planes.Energy(received);
        if (!double.IsFinite(energy))
        {
            return;
        }

        if (_searching && _foundDelay is null)
        {
            _foundDelay = _finder.Offer(samples, firstSample, energy);
        }

        if (_foundDelay is long found)
        {
            Adopt(found, received, firstSample);
        }

        if (_delay is long known)
        {
            Subtract(received, firstSample, known, residual);
            Planes.Join(residual, samples);
        }

        _dcSamples = Math.Min(_dcSamples + samples.Length, EchoFilter.BlockSamples / LeastDcStep);
        _dc += Planes.Sum(_delay is null ? received : residual) / _dcSamples;
    }

    /// <summary>
    /// Moves to a delay that the search has found, keeping the model if it still fits there. Waits for a block that can
    /// tell.
    /// </summary>
    private void Adopt(long found, Cells received, long firstSample)
    {
        Cells modelled = _modelledBlock.Slice(0, received.Length);
        (long Delay, double Explained, Complex Gain) best = (found, 0, 0);
        for (long candidate = found - RealignSamples; _model.Solved && candidate <= found + RealignSamples; candidate++)
        {
            _model.Filter.Predict(_history, firstSample, candidate, modelled);
            double energy = Planes.Energy(modelled), gain = _model.Gain.Magnitude;
            if (energy * gain * gain <= EchoFilter.Taps * _model.EchoPower)
            {
                return;
            }

            Complex fit = Planes.Inner(modelled, received) / energy;
            double explained = fit.Magnitude * fit.Magnitude * energy;
            best = explained > best.Explained ? (candidate, explained, fit) : best;
        }

        // What else has changed is the change detector's business.
        if (best.Gain.Magnitude > LeastKeptGain * _model.Gain.Magnitude && _trainedOnce)
        {
            _model.Resume(best.Gain);
            _delay = best.Delay;
        }
        else
        {
            _model.Reset();
            _delay = found;
            _trained = false;
            _trainedOnce = false;
        }

        _foundDelay = null;
        _searching = false;
        _misses = 0;
    }

    private void Subtract(Cells received, long firstSample, long knownDelay, Cells residual)
    {
        Cells modelled = _modelledBlock.Slice(0, received.Length);
        received.CopyTo(residual);
        if (!_model.Filter.Predict(_history, firstSample, knownDelay, modelled))
        {
            return;
        }

        Planes.AddScaled(modelled, Complex32.From(-_model.Gain), residual);
        double removed = 0, variance = 0;
        double gainPower = _model.Gain.Magnitude * _model.Gain.Magnitude;
        for (int segment = 0; segment < _model.Filter.Segments; segment++)
        {
            Cells before = EchoFilter.Part(received, segment), after = EchoFilter.Part(residual, segment);
            double energyBefore = Planes.Energy(before), energyAfter = Planes.Energy(after);

            // The energy removed varies by chance through its cross term, 2·Re Σ conj(echo)·(everything else).
            double modelEnergy = Planes.Energy(EchoFilter.Part(modelled, segment));
            double chance = 2 * gainPower * modelEnergy * Math.Min(energyBefore, energyAfter) / before.Length;
            removed += energyBefore - energyAfter;
            variance += chance;
            _usable[segment] = _model.Filter.IsSounding(segment);
            if (energyAfter - energyBefore > 2 * Certainty * Math.Sqrt(chance))
            {
                before.CopyTo(after);
                _usable[segment] = false;
            }
        }

        double margin = Certainty * Math.Sqrt(variance);
        if (removed < -margin)
        {
            Miss();
        }
        else
        {
            if (removed > margin)
            {
                _trained = true;
                _trainedOnce = true;
                _searching = false;
                _foundDelay = null;
                _misses = 0;
            }
            else if (++_misses >= MostMisses)
            {
                // Too faint to confirm. An echo that was once confirmed may only be masked by a far signal; any other
                // was a false alarm.
                _searching = true;
                _delay = _trainedOnce ? _delay : null;
            }

            _model.Learn(modelled, residual, _usable);
        }

        if (Planes.Energy(residual) > Planes.Energy(received))
        {
            received.CopyTo(residual);
        }
    }

    /// <summary>The echo was not where the model put it: a burst was dropped, or the streams have slipped.</summary>
    private void Miss()
    {
        _trained = false;
        if (!_searching)
        {
            Reacquire();
        }

        if (++_misses >= MostMisses)
        {
            _delay = null;
        }
    }
}
