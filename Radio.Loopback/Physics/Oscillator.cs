using Radio.Devices.Profiles;

namespace Radio.Loopback.Physics;

/// <summary>
/// A board's reference, as the time by which it has run ahead of its steady rate. That time turns the carrier and
/// moves the sample clock. The frequency is constant within a block of air time, so the phase never jumps.
/// </summary>
internal sealed class Oscillator(LoopbackOscillator model, double sampleRateHz, SeededRandom random)
{
    // A small board reaches its working temperature in about a quarter of an hour, which is three time constants.
    private const double WarmUpSeconds = 300;
    private const double Ppb = 1e-9;

    private long _blockStart;
    private double _aheadSamples;
    private double _walkPpb;

    public bool IsSteady { get; } = model.IsSteady;

    /// <summary>The relative error of its frequency in the coming block, apart from the steady one.</summary>
    public double FrequencyError { get; private set; }

    /// <summary>How far it is ahead at an air time in or near the coming block.</summary>
    public double AheadSamples(double airSample) => _aheadSamples + (FrequencyError * (airSample - _blockStart));

    /// <summary>Moves on to the block that starts at an air time.</summary>
    public void BeginBlock(long airSample)
    {
        if (IsSteady)
        {
            return;
        }

        _aheadSamples = AheadSamples(airSample);
        _blockStart = airSample;
        double seconds = airSample / sampleRateHz;
        double blockSeconds = Air.BlockSamples / sampleRateHz;

        // The Allan variance at τ is qτ/3 for a walk that spreads by q a second, and h/τ for white noise of density h.
        _walkPpb += model.WanderPpb * Math.Sqrt(3 * blockSeconds) * random.NextNormal();
        double whitePpb = model.FrequencyNoisePpb / Math.Sqrt(blockSeconds) * random.NextNormal();
        double driftPpb = model.DriftPpbPerSecond * WarmUpSeconds * (1 - Math.Exp(-seconds / WarmUpSeconds));
        bool hasJumped = model.JumpPpb != 0 && (long)(seconds / model.JumpEverySeconds) % 2 == 1;
        FrequencyError = (_walkPpb + whitePpb + driftPpb + (hasJumped ? model.JumpPpb : 0)) * Ppb;
    }
}
