using Radio.Dsp;
using Radio.Dsp.Estimation;
using Radio.Dsp.Ofdm;
using Radio.Tests.Support;

namespace Radio.Tests.Dsp.Estimation;

public class SymbolRefitTests
{
    private const int Symbols = 78;
    private const float Snr = 100;

    // Phases that are σ off add σ²·SNR to the noise. With n known cells in a symbol, 1 / 2n of the noise is left.
    [Theory]
    [InlineData(0.05, 0.25)]
    [InlineData(0, 0)]
    public void KnownCellsTakeEachSymbolsPhaseOutOfTheOthers(double radians, double addedShare)
    {
        Random random = new(5);
        var map = CellMap.Interleaved(Symbols, (_, column) => column < 8);
        Cells sent = Signals.Fill(map.Cells, _ => Signals.Gaussian(random, 1));
        Cells grid = new(Symbols * Numerology.UsedSubcarriers), received = new(map.Cells);
        map.Scatter(sent, grid);
        for (int symbol = 0; symbol < Symbols; symbol++)
        {
            Complex32 turn = Complex32.Phasor(symbol % 2 == 0 ? radians : -radians);
            CellMath.Scale(grid.Row(symbol), turn, grid.Row(symbol));
        }

        map.Gather(grid, received);
        CellMath.AddScaled(Signals.Fill(map.Cells, _ => Signals.Gaussian(random, 1 / Snr)), new(1, 0), received);
        int half = map.Cells / 2;
        double NoiseInUnknownHalf() =>
            Snr * Enumerable.Range(half, half).Average(cell => (received[cell] - sent[cell]).Power);
        double before = NoiseInUnknownHalf();

        float[] weights = [.. Enumerable.Range(0, map.Cells).Select(cell => cell < half ? Snr : 0)];
        float removed = new SymbolRefit(map, Symbols).Remove(sent, received, sent, weights, received);

        Assert.Equal(addedShare, removed, 0.025);
        Assert.Equal(addedShare, before - NoiseInUnknownHalf(), 0.025);
    }
}
