using Radio.Devices;

namespace Radio.Hosting.Gain;

/// <summary>Why a search has ended where it has.</summary>
internal enum GainVerdict
{
    MoreDoesNotHelp,
    AtTheLimit,
    MoreWouldClip,
    ClipsAtTheLowest,
}

/// <summary>
/// Finds a transmit gain by trial. It rises from the lowest until it is heard, and then goes up or down to the knee,
/// where a step of gain buys only half a step of SNR: there the signal's own distortion has come up to the noise.
/// </summary>
internal sealed class GainSearch(GainLimits limits)
{
    /// <summary>Several times the scatter of a measured SNR, and fine enough to stop within 3 dB of the knee.</summary>
    private const double StepDb = 5;

    /// <summary>
    /// The step while nobody answers. The first gain that is heard is then at most this far above 0 dB of SNR.
    /// </summary>
    private const double BlindStepDb = 6;

    /// <summary>
    /// No working transmitter's distortion shows below this, so there more gain helps, whatever a fade suggests.
    /// </summary>
    private const double NoiseLimitedSnrDb = 15;

    private const double ClippingStepDb = 3;

    /// <summary>
    /// A listener that hears the station but cannot measure it in so many trials hears it too weakly.
    /// </summary>
    private const int UnmeasuredTrials = 3;

    /// <summary>
    /// A gain that has been found outlasts so many trials without an answer, which is longer than any slip.
    /// </summary>
    private const int SilentTrials = 10;

    private double _ceilingDb = limits.HighestDb;
    private Trial? _best;
    private bool _descending;
    private bool _rising;
    private int _unmeasuredTrials;
    private int _silentTrials;
    private int _clippingTrials;

    public double GainDb { get; private set; } = limits.LowestDb;

    /// <summary>Null while the search goes on.</summary>
    public GainVerdict? Verdict { get; private set; }

    private GainVerdict AtTheCeiling =>
        _ceilingDb < limits.HighestDb ? GainVerdict.MoreWouldClip : GainVerdict.AtTheLimit;

    /// <summary>Takes the outcome of a trial of <see cref="GainDb"/>, and chooses the next gain.</summary>
    public void Judge(TrialOutcome outcome)
    {
        _silentTrials = outcome.HeardByAll ? 0 : _silentTrials + 1;
        _clippingTrials = outcome.Clipping ? _clippingTrials + 1 : 0;
        if (outcome.Clipping)
        {
            BackOff(outcome);
        }
        else if (_silentTrials >= SilentTrials)
        {
            SearchAgain();
        }
        else if (Verdict is null)
        {
            Search(outcome);
        }
    }

    private static bool Helps(Trial lower, Trial higher) =>
        lower.SnrDb < NoiseLimitedSnrDb || higher.SnrDb - lower.SnrDb >= (higher.GainDb - lower.GainDb) / 2;

    private void Search(TrialOutcome outcome)
    {
        if (outcome.SnrDb is not { } snrDb)
        {
            RiseUnmeasured(outcome);
        }
        else if (snrDb < NoiseLimitedSnrDb && GainDb < _ceilingDb && !_descending)
        {
            Restart(GainDb + Math.Ceiling(Math.Max(StepDb, NoiseLimitedSnrDb - snrDb)));
        }
        else if (outcome.Loaded)
        {
            Compare(new Trial(GainDb, snrDb));
        }
    }

    private void BackOff(TrialOutcome outcome)
    {
        bool atLowest = GainDb == limits.LowestDb;
        _ceilingDb = Math.Max(GainDb - ClippingStepDb, limits.LowestDb);

        // A receiver that is far overdriven must not wait while the gain comes down in small steps.
        double dropDb = ClippingStepDb * Math.Pow(2, _clippingTrials - 1);
        Restart(Math.Max(GainDb - dropDb, limits.LowestDb));
        Verdict = atLowest && outcome.HeardByAll ? GainVerdict.ClipsAtTheLowest : null;
    }

    private void SearchAgain()
    {
        Verdict = null;
        _silentTrials = 0;
        _ceilingDb = limits.HighestDb;
        Restart(GainDb);
    }

    private void RiseUnmeasured(TrialOutcome outcome)
    {
        if (!outcome.HeardByAll || ++_unmeasuredTrials >= UnmeasuredTrials)
        {
            Restart(GainDb + BlindStepDb);
        }
    }

    private void Compare(Trial trial)
    {
        if (_best is not { } best)
        {
            // A gain that was reached blindly may lie beyond the knee already.
            _descending = GainDb == _ceilingDb && trial.SnrDb >= NoiseLimitedSnrDb + StepDb;
            GoOnFrom(trial);
        }
        else if (_descending)
        {
            if (Helps(trial, best))
            {
                Settle(best.GainDb);
            }
            else
            {
                GoOnFrom(trial);
            }
        }
        else if (Helps(best, trial))
        {
            _rising = true;
            GoOnFrom(trial);
        }
        else if (_rising)
        {
            Settle(best.GainDb);
        }
        else
        {
            _descending = true;
            GoOnFrom(best);
        }
    }

    private void GoOnFrom(Trial best)
    {
        _best = best;
        GainDb = Math.Clamp(best.GainDb + (_descending ? -StepDb : StepDb), limits.LowestDb, _ceilingDb);
        if (GainDb == best.GainDb)
        {
            Settle(GainDb);
        }
    }

    private void Settle(double gainDb)
    {
        GainDb = gainDb;
        Verdict = gainDb == _ceilingDb ? AtTheCeiling : GainVerdict.MoreDoesNotHelp;
    }

    /// <summary>Moves to a gain that no earlier trial is to be compared with.</summary>
    private void Restart(double gainDb)
    {
        GainDb = Math.Min(gainDb, _ceilingDb);
        _best = null;
        _descending = false;
        _rising = false;
        _unmeasuredTrials = 0;
    }

    private readonly record struct Trial(double GainDb, double SnrDb);
}
