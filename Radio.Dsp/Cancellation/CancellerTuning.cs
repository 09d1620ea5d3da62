namespace Radio.Dsp.Cancellation;

/// <summary>What differs between the cancellers of the air interfaces. A replay must use its recording's.</summary>
/// <param name="ModelsLeak">The transmitter's leaked carrier is part of the model.</param>
/// <param name="GainStepScore">An error in the echo's gain of this many variances is a step, not noise.</param>
internal sealed record CancellerTuning(bool ModelsLeak, double GainStepScore)
{
    public static CancellerTuning Version1 { get; } = new(ModelsLeak: false, GainStepScore: 12);

    /// <summary>
    /// Prefixes, guard bands and phase noise make that error vary about 2.5 times as much as white noise would, and
    /// each false step costs a frame.
    /// </summary>
    public static CancellerTuning Newest { get; } = new(ModelsLeak: true, GainStepScore: 30);
}
