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
        // On a still channel without bursts, the first symbol stands for all.
        NoiseProfile profile = disturbance.Profile ?? _white;
        bool symbolsAlike = !channel.IsMoving && Floats.Min(profile.Symbols) == Floats.Max(profile.Symbols)
            && IsSteady(disturbance.First) && IsSteady(disturbance.Second);
        int cells = symbolsAlike ? Numerology.UsedSubcarriers : _power.Length;
        Span<float> noise = _noise.AsSpan(0, cells), power = _power.AsSpan(0, cells);
        for (int symbol = 0; symbol < cells / Numerology.UsedSubcarriers; symbol++)
        {
            Span<float> row = noise.Slice(symbol * Numerology.UsedSubcarriers, Numerology.UsedSubcarriers);
            Floats.Multiply(profile.Columns, disturbance.NoisePower * profile.Symbols[symbol], row);
        }

        Add(disturbance.First, power, noise);
        Add(disturbance.Second, power, noise);
        channel.Powers(power);
        DivideByNoise(amplitude * amplitude, power, noise);
        Repeat(_power, cells);
        layout.Map.Gather(_power, _layer);
        return _layer.AsSpan(0, layout.Map.Period);
    }

    private static bool IsSteady(Interferer? signal) =>
        signal is null or { Channel.IsMoving: false, SymbolPowers: null, CellEnergies: null };

    /// <summary>Fills the values with copies of their first few.</summary>
    private static void Repeat(Span<float> values, int period)
    {
        for (int done = period; done < values.Length; done *= 2)
        {
            values[..Math.Min(done, values.Length - done)].CopyTo(values[done..]);
        }
    }

    private void Add(Interferer? signal, Span<float> power, Span<float> noise)
    {
        if (signal is not (CellChannel channel, float amplitude) || amplitude == 0)
        {
            return;
        }

        channel.Powers(power);
        for (int symbol = 0; symbol < signal.Value.SymbolPowers?.Length; symbol++)
        {
            Span<float> row = power.Slice(symbol * Numerology.UsedSubcarriers, Numerology.UsedSubcarriers);
            Floats.Multiply(row, signal.Value.SymbolPowers[symbol], row);
        }

        if (signal.Value.CellEnergies is not float[] cellEnergies)
        {
            Floats.AddProduct(power, amplitude * amplitude, noise);
            return;
        }

        for (int cell = 0; cell < cellEnergies.Length; cell++)
        {
            _layer[cell] = amplitude * amplitude * cellEnergies[cell];
        }

        Repeat(_layer, cellEnergies.Length);
        layout.Map.Scatter(_layer, _energies);
        Floats.AddProduct(power, _energies, noise);
    }

    [MethodImpl(Hot.Kernel)]
    private static void DivideByNoise(float sentPower, Span<float> power, ReadOnlySpan<float> noise)
    {
        Span<Vector256<float>> powers = MemoryMarshal.Cast<float, Vector256<float>>(power);
        ReadOnlySpan<Vector256<float>> noises = MemoryMarshal.Cast<float, Vector256<float>>(noise);
        for (int i = 0; i < powers.Length; i++)
        {
            powers[i] = powers[i] * sentPower / (noises[i] + Vector256.Create(1e-30f));
        }
    }
}
