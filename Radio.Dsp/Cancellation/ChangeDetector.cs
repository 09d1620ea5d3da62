using System.Numerics.Tensors;

namespace Radio.Dsp.Cancellation;

/// <summary>
/// Notices that the echo's shape has changed: the residual then correlates with the transmit signal by more than
/// chance.
/// A short average catches a large change at once, and a long one catches a small change under a far signal.
/// </summary>
internal sealed class ChangeDetector
{
    /// <summary>
    /// Times the correlation energy that chance gives. Over 64 taps, chance itself spreads by about a sixth.
    /// </summary>
    private const double Threshold = 2.5;

    private readonly Average[] _averages = [new(0.5f), new(0.9f), new(0.985f)];

    public void Reset()
    {
        foreach (Average average in _averages)
        {
            average.Sum.Clear();
            average.Variance = average.Response = 0;
        }
    }

    /// <summary>
    /// Takes one block, and returns the energy of the error in the taps, or null if there is no sign of any.
    /// </summary>
    /// <param name="gradient">The weighted correlation of the residual with each tap.</param>
    /// <param name="information">The block's weighted transmit energy: the gradient for a unit error in a tap.</param>
    /// <param name="variance">The gradient's variance by chance.</param>
    /// <param name="modelInformation">
    /// The same as <paramref name="information"/> for all that the model was fitted on.
    /// </param>
    public double? Update(Cells gradient, double information, double variance, double modelInformation)
    {
        double? error = null;
        double scale = 1 / Math.Sqrt(variance);
        foreach (Average average in _averages)
        {
            TensorPrimitives.Multiply(average.Sum.Re, average.Keep, average.Sum.Re);
            TensorPrimitives.Multiply(average.Sum.Im, average.Keep, average.Sum.Im);
            Planes.AddScaled(gradient, new((float)scale, 0), average.Sum);
            average.Variance = (average.Keep * average.Keep * average.Variance) + 1;
            average.Response = (average.Keep * average.Response) + (information * scale);

            double responsePower = average.Response * average.Response, energy = Planes.Energy(average.Sum);
            double chance = EchoFilter.Taps * (average.Variance + (responsePower / modelInformation));
            if (energy > Threshold * chance)
            {
                error ??= energy / responsePower;
            }
        }

        return error;
    }

    private sealed class Average(float keep)
    {
        public float Keep => keep;

        public Cells Sum { get; } = new(EchoFilter.Taps);

        public double Variance { get; set; }

        public double Response { get; set; }
    }
}
