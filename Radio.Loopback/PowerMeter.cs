using Radio.Devices;
using Radio.Dsp;
using Radio.Loopback.Physics;
using Radio.Theory;

namespace Radio.Loopback;

/// <summary>Holds a sender to the paper's power constraint: a rate reached with more power would be no result.</summary>
internal sealed class PowerMeter(Station sender)
{
    public const int WindowSamples = 102_400;
    public const double ToleranceDb = 0.2;

    private double _energy;
    private int _samples;

    /// <exception cref="RunFailedException">A window's mean power is too high.</exception>
    public void Add(ReadOnlySpan<Complex32> sent)
    {
        _energy += Kernels.Energy(sent);
        _samples += sent.Length;
        if (!double.IsFinite(_energy))
        {
            throw new RunFailedException($"The loopback medium stopped: {sender.Title()} sent samples that are not finite numbers. This is a fault in its transmitter's code.");
        }

        if (_samples < WindowSamples)
        {
            return;
        }

        double meanDb = Decibels.FromPower(_energy / _samples);
        if (meanDb > ToleranceDb)
        {
            throw new RunFailedException(
                $"The loopback medium stopped: {sender.Title()} sent {meanDb:0.00} dB above full power over {_samples} samples. " +
                "A transmitter must keep to an rms of 1, or its rates cannot be held against the bounds.");
        }

        (_energy, _samples) = (0, 0);
    }
}
