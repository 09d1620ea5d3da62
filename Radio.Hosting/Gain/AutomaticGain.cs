using Radio.Dsp;
using Radio.Hosting.Streaming;

namespace Radio.Hosting.Gain;

/// <summary>
/// Runs a station's <see cref="GainSearch"/> over the air, and does nothing where the gain is fixed. It goes by air
/// time and headers alone, so a replay, which has no gain to set, sends the same.
/// </summary>
/// <param name="runtime">The station.</param>
/// <param name="listeners">How many stations must hear it.</param>
internal sealed class AutomaticGain(StationRuntime runtime, int listeners)
{
    /// <summary>
    /// A gain reaches the air, and its report comes back, through two leads and what the drivers add.
    /// </summary>
    private const int LeadsPerRoundTrip = 5;

    /// <summary>
    /// The far receiver's gain control, clipping meter and estimators take this long to follow a step.
    /// </summary>
    private const int SettlingFrames = 10;
    private const int MeasuredFrames = 6;

    private readonly GainSearch? _search = runtime.Radio.AutomaticGain is { } limits ? new GainSearch(limits) : null;
    private readonly TrialTally _tally = new(listeners);
    private double _trialStartSeconds;
    private bool _justChanged;
    private bool _toldOfLimit;

    /// <summary>
    /// The gain may still move, so the far end must neither plan on this link nor take its steps for fading.
    /// </summary>
    public bool IsSearching => _search is { Verdict: null } || _justChanged;

    private double MeasuringFromSeconds
    {
        get
        {
            double leadSeconds = runtime.Radio.LeadSamples / runtime.Radio.SampleRateHz;
            return _trialStartSeconds + (LeadsPerRoundTrip * leadSeconds) + (SettlingFrames * runtime.FrameSeconds);
        }
    }

    /// <summary>Takes a listener's newest word on this station's signal; see <see cref="TrialOutcome"/>.</summary>
    public void Hear(int listener, double? snrDb, bool loaded, bool clipping)
    {
        if (_search is not null && runtime.Seconds >= MeasuringFromSeconds)
        {
            _tally.Add(listener, snrDb, loaded, clipping);
        }
    }

    /// <summary>Call it after every block. A trial counts only while the station sends.</summary>
    public void Update(bool sending)
    {
        if (_search is null
            || (sending && runtime.Seconds < MeasuringFromSeconds + (MeasuredFrames * runtime.FrameSeconds)))
        {
            return;
        }

        TrialOutcome outcome = _tally.Take();
        _trialStartSeconds = runtime.Seconds;
        if (sending)
        {
            Judge(_search, outcome);
        }
    }

    private static string Reason(GainVerdict verdict) => verdict switch
    {
        GainVerdict.MoreDoesNotHelp => "more gain does not help",
        GainVerdict.AtTheLimit => "that is max_tx_gain, and more might help",
        GainVerdict.MoreWouldClip => "more would overdrive a receiver",
        _ => "even that overdrives a receiver, so add attenuation",
    };

    private void Judge(GainSearch search, TrialOutcome outcome)
    {
        double oldDb = search.GainDb;
        GainVerdict? oldVerdict = search.Verdict;
        search.Judge(outcome);
        _justChanged = search.GainDb != oldDb;
        if (_justChanged)
        {
            runtime.TransmitGain?.Set(search.GainDb);
        }

        if (search.Verdict is { } verdict && verdict != oldVerdict)
        {
            string receive = runtime.ReceiveLevel?.GainDb is { } gainDb
                ? $" The receive gain is {Numbers.Short(gainDb)} dB."
                : "";
            string found = $"Found tx_gain = {Spell(search.GainDb)}: {Reason(verdict)}.";
            Tell($"{found} Put it in the profile for measurements.{receive}");
        }
        else if (!outcome.HeardByAll && oldDb == runtime.Radio.AutomaticGain!.HighestDb && !_toldOfLimit)
        {
            _toldOfLimit = true;
            Tell($"The transmit gain is at its limit of {Spell(oldDb)}, and waits there for an answer.");
        }
    }

    private string Spell(double gainDb) => runtime.TransmitGain?.Spell(gainDb) ?? Numbers.Short(gainDb);

    private void Tell(string message) => runtime.Observer?.OnMessage(message);
}
