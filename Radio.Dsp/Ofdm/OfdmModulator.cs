using System.Runtime.CompilerServices;
using static Radio.Dsp.ComplexLanes;
using static Radio.Dsp.Ofdm.Numerology;

namespace Radio.Dsp.Ofdm;

/// <summary>Turns rows of cells into samples. Cells of unit power give samples of unit power.</summary>
internal sealed class OfdmModulator(Numerology numerology)
{
    private readonly int _symbolSamples = numerology.SymbolSamples;
    private readonly Cells _ramp = new(UsedSubcarriers);
    private readonly Cells _rampStep = new(UsedSubcarriers);
    private readonly Cells _bins = new(FftSize);
    private readonly Cells _body = new(FftSize);
    private readonly Cells _carrier = new(numerology.SymbolSamples);

    /// <summary>Writes a symbol for each row. They belong at <see cref="FrameTiming.FirstSample"/>.</summary>
    [MethodImpl(Hot.Kernel)]
    public void Modulate(Cells grid, in FrameTiming timing, Span<Complex32> destination)
    {
        int symbols = grid.Length / UsedSubcarriers;
        timing.FirstRamp(symbols, numerology, 1, 0, 1 / Math.Sqrt(UsedSubcarriers), _ramp);
        timing.RampStep(numerology, 1, _rampStep);
        timing.Carrier(1, _carrier);
        for (int symbol = 0; symbol < symbols; symbol++)
        {
            Subcarriers.ToBins(grid.Row(symbol), _ramp, _bins);
            CellMath.Multiply(_ramp, _rampStep, _ramp);
            Fft256.Inverse(_bins.Re, _bins.Im, _body.Re, _body.Im);
            AddPrefixAndMix(destination.Slice(symbol * _symbolSamples, _symbolSamples));
        }
    }

    [MethodImpl(Hot.Kernel)]
    private void AddPrefixAndMix(Span<Complex32> symbol)
    {
        int prefix = numerology.PrefixSamples;
        Planes body = new(_body, FftSize), carrier = new(_carrier, _symbolSamples);
        for (int n = 0; n < _symbolSamples; n += Count)
        {
            (Load(body, (n - prefix) & (FftSize - 1)) * Load(carrier, n)).Store(symbol, n);
        }
    }
}
