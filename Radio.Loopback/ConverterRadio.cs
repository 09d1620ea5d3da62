using Radio.Devices;
using Radio.Devices.Profiles;
using Radio.Dsp;
using Radio.Loopback.Physics;

namespace Radio.Loopback;

/// <summary>A receive converter's depth, its offset as a share of full scale, and its first gain.</summary>
internal readonly record struct ConverterSettings(int Bits, Complex32 Dc, bool AutomaticGain, double GainDb);

/// <summary>
/// A board's receive gain and converter; 1 is full scale. It works at the station's end of the stream, so a change
/// of gain takes effect at the next sample read, however far ahead the medium is.
/// </summary>
internal sealed class ConverterRadio(IRadio antenna, ConverterSettings converter) : IRadio, IReceiveGain
{
    public const double ReferenceGainDb = 30;
    public const double NoiseAtReferenceDbfs = -55;

    private double _gainDb = NearestStep(converter.GainDb);
    private long _clippedSamples;

    public RadioInfo Info => antenna.Info;

    public RadioCounters Counters => antenna.Counters with { ClippedSamples = Volatile.Read(ref _clippedSamples) };

    public double MinimumDb => 0;

    public double MaximumDb => LoopbackBoard.MostRxGainDb;

    public double GainDb
    {
        get => _gainDb;
        set => _gainDb = NearestStep(value);
    }

    public RadioRead Read(Span<Complex32> destination, CancellationToken cancellation)
    {
        RadioRead read = antenna.Read(destination, cancellation);
        Span<Complex32> rest = destination[(read.Count - (read.Count % Kernels.SamplesPerVector))..read.Count];
        Convert(destination[..(read.Count - rest.Length)]);
        if (!rest.IsEmpty)
        {
            Span<Complex32> padded = stackalloc Complex32[Kernels.SamplesPerVector];
            rest.CopyTo(padded);
            Convert(padded);
            padded[..rest.Length].CopyTo(rest);
        }

        return read;
    }

    public void Write(ReadOnlySpan<Complex32> samples, long firstSample, CancellationToken cancellation) =>
        antenna.Write(samples, firstSample, cancellation);

    public void RestartTransmission() => antenna.RestartTransmission();

    public void Dispose() => antenna.Dispose();

    private static double NearestStep(double db) => Math.Clamp(Math.Round(db), 0, LoopbackBoard.MostRxGainDb);

    private void Convert(Span<Complex32> samples)
    {
        float steps = 1 << (converter.Bits - 1);
        float gain = (float)Decibels.ToAmplitude(NoiseAtReferenceDbfs + _gainDb - ReferenceGainDb);
        _clippedSamples += Kernels.Quantise(gain * steps, converter.Dc * steps, steps - 1, 1 / steps, samples);
    }
}
