using MathNet.Numerics.Distributions;
using Radio.Dsp.Quantisation;

namespace Radio.Benchmarks.Calibration;

/// <summary>Measures the tables of <see cref="QuantiserCurves"/> on one long run of Gaussian values.</summary>
internal static class QuantiserCalibration
{
    private const int CellCount = 16 * QuantiserCurves.TypicalCells;

    public static void Run(TextWriter output)
    {
        double[] samples = [.. Normal.Samples(new Random(1), 0, 1).Take(2 * CellCount)];
        double deviation = Math.Sqrt(samples.Average(x => x * x));
        float[] values = [.. samples.Select(x => (float)(x / deviation))];
        (double Step, double Slope, double Noise)[] points =
        [
            .. Enumerable.InfiniteSequence(QuantiserCurves.LowestBitsPerCell, 1.0 / QuantiserCurves.PointsPerBit)
                .TakeWhile(bits => bits <= QuantiserCurves.TopBitsPerCell)
                .Select(bits => Measure(values, bits)),
        ];
        CalibrationTable.Print(output, "StepFactors", points.Select(point => point.Step), "F4");
        CalibrationTable.Print(output, "Slopes", points.Select(point => point.Slope), "F2");
        CalibrationTable.Print(output, "NoiseFactors", points.Select(point => point.Noise), "F3");
    }

    private static (double Step, double Slope, double Noise) Measure(float[] values, double indexBits)
    {
        IndexModel model = new();
        model.Select(IndexModel.NearestRateIndex(indexBits));
        Trellis trellis = new(values.Length);
        int[] symbols = new int[values.Length];
        double correlation = 0;
        double BitsAt(double stepFactor)
        {
            correlation = trellis.Search(values, stepFactor * double.Exp2(-indexBits / 2), model, symbols);
            return model.Bits(symbols) / CellCount;
        }

        double factor = 2;
        for (double move = 0.5; move > 2e-5; move /= 2)
        {
            factor += BitsAt(factor) > indexBits ? move : -move;
        }

        double slope = (BitsAt(factor * double.Exp2(-0.02)) - BitsAt(factor * double.Exp2(0.02))) / 0.04;

        BitsAt(factor);
        double gain = values.Length / correlation;
        IEnumerable<double> errors = values.Zip(symbols, (value, symbol) => (gain * IndexModel.Index(symbol)) - value);
        double noise = errors.Average(error => error * error);
        return (factor, slope, noise * (double.Exp2(indexBits) - 1));
    }
}
