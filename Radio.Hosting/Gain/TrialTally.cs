namespace Radio.Hosting.Gain;

/// <summary>How well a station was heard over some frames, by the one of its listeners that heard it worst.</summary>
/// <param name="HeardByAll">Every listener has answered.</param>
/// <param name="SnrDb">Null unless every listener has measured it.</param>
/// <param name="Loaded">All cells were mostly in use, so the SNR includes the distortion that traffic brings.</param>
/// <param name="Clipping">Some listener's converter is overdriven.</param>
internal readonly record struct TrialOutcome(
    bool HeardByAll, double? SnrDb = null, bool Loaded = false, bool Clipping = false);

/// <summary>Sums up what a station's listeners report between two changes of its gain.</summary>
internal sealed class TrialTally(int listeners)
{
    private readonly Listener[] _listeners = new Listener[listeners];

    public void Add(int listener, double? snrDb, bool loaded, bool clipping)
    {
        ref Listener sums = ref _listeners[listener];
        sums.Reports++;
        sums.LoadedReports += loaded ? 1 : 0;
        sums.ClippingReports += clipping ? 1 : 0;
        sums.Measurements += snrDb is null ? 0 : 1;
        sums.SnrSumDb += snrDb ?? 0;
    }

    /// <summary>Also starts the next tally.</summary>
    public TrialOutcome Take()
    {
        bool measured = Array.TrueForAll(_listeners, listener => listener.Measurements > 0);
        TrialOutcome outcome = new(
            HeardByAll: Array.TrueForAll(_listeners, listener => listener.Reports > 0),
            measured ? _listeners.Min(listener => listener.SnrSumDb / listener.Measurements) : null,
            Loaded: Array.TrueForAll(_listeners, listener => 2 * listener.LoadedReports > listener.Reports),
            Clipping: Array.Exists(_listeners, listener => 2 * listener.ClippingReports > listener.Reports));
        Array.Clear(_listeners);
        return outcome;
    }

    private record struct Listener(
        int Reports, int LoadedReports, int ClippingReports, int Measurements, double SnrSumDb);
}
