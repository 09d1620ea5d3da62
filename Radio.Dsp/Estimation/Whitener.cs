using Radio.Dsp.Ofdm;
using static Radio.Dsp.Ofdm.Numerology;

namespace Radio.Dsp.Estimation;

/// <summary>
/// Undoes a receive filter's droop, which lowers signal and noise alike. A relay that passed the droop on would waste
/// its own power on the middle of the band, and the nodes' precoders would waste theirs on the edges.
/// </summary>
internal sealed class Whitener
{
    // Less colour than this, about 1.5 dB, costs under 0.02 bit, and every change makes the estimators start again.
    private const float NotableRatio = 1.4f;

    // 30 dB in all, beyond which a filter has left nothing to raise.
    private const float LargestGain = 32;

    // The first change comes during the sounding. Each later one needs more evidence, since filters do not change.
    private const int MostFramesNeeded = 1024;

    private readonly Cells _gains = new(UsedSubcarriers);
    private int _framesNeeded = 4;
    private bool _acts;

    public Whitener() => _gains.Re.Fill(1);

    public void Apply(Cells grid)
    {
        for (int symbol = 0; _acts && symbol < grid.Length / UsedSubcarriers; symbol++)
        {
            CellMath.Multiply(grid.Row(symbol), _gains, grid.Row(symbol));
        }
    }

    /// <summary>Takes up the colour that is left in the noise after it, if that is worth a change.</summary>
    /// <returns>Whether its gains have changed.</returns>
    public bool Follow(NoiseEstimator noise)
    {
        ReadOnlySpan<float> colour = noise.Colour;
        if (noise.ColumnFrames < _framesNeeded
            || !(Floats.Max(colour) > NotableRatio || Floats.Min(colour) < 1 / NotableRatio))
        {
            return false;
        }

        Span<float> gains = _gains.Re;
        for (int column = 0; column < UsedSubcarriers; column++)
        {
            gains[column] = Math.Clamp(gains[column] / MathF.Sqrt(colour[column]), 1 / LargestGain, LargestGain);
        }

        _acts = true;
        _framesNeeded = Math.Min(4 * _framesNeeded, MostFramesNeeded);
        noise.ForgetColumns();
        return true;
    }
}
