namespace Radio.Dsp.Interference;

/// <summary>A peak in the spectrum that may be a tone.</summary>
/// <param name="CyclesPerSample">Its frequency.</param>
/// <param name="Power">Its height.</param>
/// <param name="Crowding">The spectrum's level around it, over the mean level.</param>
/// <param name="Towers">It is far higher than a chance run of a pilot's signs could make it.</param>
internal readonly record struct ToneCandidate(double CyclesPerSample, double Power, double Crowding, bool Towers);
