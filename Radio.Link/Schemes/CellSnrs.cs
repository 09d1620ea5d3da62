using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Radio.Dsp;
using Radio.Dsp.Estimation;
using Radio.Dsp.Ofdm;
using Radio.Link.Frames;

namespace Radio.Link.Schemes;

/// <summary>Works out the SNR of each cell of a layer.</summary>
internal sealed class CellSnrs(FrameLayout layout)
{
    private readonly NoiseProfile _white = new(layout.DataSymbols);
    private readonly float[] _noise = new float[layout.DataSymbols * Numerology.UsedSubcarriers];
    private readonly float[] _power = new float[layout.DataSymbols * Numerology.UsedSubcarriers];
    private readonly float[] _energies = new float[layout.DataSymbols * Numerology.UsedSubcarriers];
    private readonly float[] _layer = new float[layout.DataCells];

    /// <summary>The SNRs in the layer's order, as far as they do not repeat. They last until the next call.</summary>
    public ReadOnlySpan<float> Of(CellChannel channel, float amplitude, in Disturbance disturbance)
    {
        (disturbance.Profile ?? _white).Powers(disturbance.NoisePower, _noise);
        Add(disturbance.First);
        Add(disturbance.Second);
        channel.Powers(_power);
        DivideByNoise(amplitude * amplitude);
        layout.Map.Gather(_power, _layer);
        return _layer.AsSpan(0, layout.Map.Period);
    }

    private void Add(Interferer? signal)
    {
        if (signal is not (CellChannel channel, float amplitude) || amplitude == 0)
        {
            return;
        }

        channel.Powers(_power);
        for (int symbol = 0; symbol < signal.Value.SymbolPowers?.Length; symbol++)
        {
            Span<float> row = _power.AsSpan(symbol * Numerology.UsedSubcarriers, Numerology.UsedSubcarriers);
            Floats.Multiply(row, signal.Value.SymbolPowers[symbol], row);
        }

        if (signal.Value.CellEnergies is not float[] cellEnergies)
        {
            Floats.AddProduct(_power, amplitude * amplitude, _noise);
            return;
        }

        for (int cell = 0; cell < cellEnergies.Length; cell++)
        {
            _layer[cell] = amplitude * amplitude * cellEnergies[cell];
        }

        for (int done = cellEnergies.Length; done < _layer.Length; done *= 2)
        {
            _layer.AsSpan(0, Math.Min(done, _layer.Length - done)).CopyTo(_layer.AsSpan(done));
        }

        layout.Map.Scatter(_layer, _energies);
        Floats.AddProduct(_power, _energies, _noise);
    }

    [MethodImpl(Hot.Kernel)]
    private void DivideByNoise(float sentPower)
    {
        Span<Vector256<float>> powers = MemoryMarshal.Cast<float, Vector256<float>>(_power.AsSpan());
        ReadOnlySpan<Vector256<float>> noises = MemoryMarshal.Cast<float, Vector256<float>>(_noise);
        for (int i = 0; i < powers.Length; i++)
        {
            powers[i] = powers[i] * sentPower / (noises[i] + Vector256.Create(1e-30f));
        }
    }
}
