using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Radio.Dsp;
using Radio.Dsp.Ofdm;
using Radio.Loopback.Physics;

namespace Radio.Hosting.Sweeps;

/// <summary>
/// Lowers a station's links for a sweep. It scales the frames that the station sends, which is exact on any board, and
/// adds white Gaussian noise to the samples that it receives. The station's logic sets it, on its own thread.
/// </summary>
internal sealed class Attenuator
{
    private GaussianNoise? _noise;
    private float[] _drawn = [];

    public double BackOffDb { get; set; }

    /// <summary>The power of the added noise in a cell, on the radio's own scale.</summary>
    public double NoisePower { get; set; }

    public void Attenuate(Cells frame)
    {
        if (BackOffDb > 0)
        {
            CellMath.Scale(frame, new Complex32((float)Decibels.ToAmplitude(-BackOffDb), 0), frame);
        }
    }

    public void AddNoise(Span<Complex32> samples)
    {
        if (NoisePower <= 0)
        {
            return;
        }

        // Seeded by what was measured, the noise differs between stations and runs, and is the same in a replay.
        _noise ??= new GaussianNoise(new SeededRandom(BitConverter.DoubleToInt64Bits(NoisePower), Draw.Noise, 0));
        Span<float> parts = MemoryMarshal.Cast<Complex32, float>(samples);
        if (_drawn.Length < parts.Length)
        {
            int groups = (parts.Length + GaussianNoise.GroupSize - 1) / GaussianNoise.GroupSize;
            _drawn = new float[groups * GaussianNoise.GroupSize];
        }

        // The demodulator's scale is such that noise in the unused subcarriers adds to a sample's
        // power and not a cell's.
        double samplePower = NoisePower / Numerology.UsedShare;
        _noise.Fill((float)Math.Sqrt(samplePower / 2), _drawn);
        TensorPrimitives.Add(parts, _drawn.AsSpan(0, parts.Length), parts);
    }
}
