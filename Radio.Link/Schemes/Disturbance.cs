using Radio.Dsp.Estimation;

namespace Radio.Link.Schemes;

/// <summary>A signal that is not decoded yet, and so counts as noise.</summary>
/// <param name="Channel">What it came through.</param>
/// <param name="Amplitude">Its sender's amplitude.</param>
/// <param name="CellEnergies">Its cells' mean energies, which repeat along the layer; null if all are 1.</param>
internal readonly record struct Interferer(CellChannel Channel, float Amplitude, float[]? CellEnergies = null);

/// <summary>What a layer is decoded against: the receiver's noise, and up to two other signals.</summary>
/// <param name="NoisePower">The noise per cell.</param>
internal readonly record struct Disturbance(float NoisePower)
{
    public Interferer? First { get; private init; }

    public Interferer? Second { get; private init; }

    public Disturbance With(CellChannel channel, float amplitude, float[]? cellEnergies = null)
    {
        Interferer added = new(channel, amplitude, cellEnergies);
        return First is null ? this with { First = added }
            : Second is null ? this with { Second = added }
            : throw new InvalidOperationException("A layer has at most two interferers.");
    }
}
