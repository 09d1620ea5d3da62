using System.Runtime.CompilerServices;
using Radio.Dsp.Ofdm;
using static Radio.Dsp.Ofdm.Numerology;

namespace Radio.Dsp.Synchronisation;

/// <summary>
/// Finds a sync symbol whose carrier and channel are known, by a matched filter. Unlike a search for any header it
/// works beneath another station's data, down to about 8 dB under it.
/// </summary>
internal sealed class SyncCorrelator(Numerology numerology, int mostSamples)
{
    private const int Half = FftSize / 2;

    // Noise gives a likeness of 1 on average, and passes this once in a million frames.
    private const float LeastLikeness = 24;

    private readonly OfdmModulator _modulator = new(numerology);
    private readonly Complex32[] _symbol = new Complex32[numerology.SymbolSamples];
    private readonly Cells _template = new(Half);
    private readonly Cells _samples = new(mostSamples);
    private readonly Complex32[] _halves = new Complex32[mostSamples];

    /// <param name="samples">Where to look.</param>
    /// <param name="expected">The symbol's cells as they would arrive.</param>
    /// <param name="carrierSubcarriers">The carrier's offset.</param>
    /// <returns>Where the symbol's prefix begins, or null if it is not there.</returns>
    [MethodImpl(Hot.Kernel)]
    public double? Find(ReadOnlySpan<Complex32> samples, Cells expected, int carrierSubcarriers)
    {
        _modulator.Modulate(expected, new FrameTiming(0, 0, (double)carrierSubcarriers / FftSize), _symbol);
        for (int n = 0; n < Half; n++)
        {
            _template[n] = _symbol[numerology.PrefixSamples + n];
        }

        for (int n = 0; n < samples.Length; n++)
        {
            _samples[n] = samples[n];
        }

        // The symbol's halves are alike, but for the carrier's turn between them, so one half's sums serve both.
        for (int n = 0; n + Half <= samples.Length; n++)
        {
            _halves[n] = CellMath.Correlate(_samples.Slice(n, Half), _template);
        }

        float turn = carrierSubcarriers % 2 == 0 ? 1 : -1;
        float Match(int n) => (_halves[n] + (_halves[n + Half] * turn)).Power;

        int best = 1;
        for (int n = 2; n + FftSize < samples.Length; n++)
        {
            best = Match(n) > Match(best) ? n : best;
        }

        float energies =
            FftSize * CellMath.MeanPower(_template) * FftSize * CellMath.MeanPower(_samples.Slice(best, FftSize));
        if (!(UsedSubcarriers * Match(best) > LeastLikeness * energies))
        {
            return null;
        }

        double before = Math.Sqrt(Match(best - 1)), peak = Math.Sqrt(Match(best)), after = Math.Sqrt(Match(best + 1));
        return best + ((after - before) / ((2 * ((2 * peak) - before - after)) + 1e-30)) - numerology.PrefixSamples;
    }
}
