using Radio.Dsp.Estimation;

namespace Radio.Link.Schemes;

/// <summary>A signal that is not decoded yet, and so counts as noise.</summary>
/// <param name="Channel">What it came through.</param>
/// <param name="Amplitude">Its sender's amplitude.</param>
internal readonly record struct Interferer(CellChannel Channel, float Amplitude)
{
    /// <summary>Its cells' mean energies, which repeat along the layer; null if all are 1.</summary>
    public float[]? CellEnergies { get; init; }

    /// <summary>A further factor on its power in each symbol; null if all are 1.</summary>
    public float[]? SymbolPowers { get; init; }
}

/// <summary>What a layer is decoded against: the receiver's noise, and up to two other signals.</summary>
/// <param name="NoisePower">The noise floor per cell.</param>
/// <param name="Profile">Each cell's noise relative to that; null if it is the same in all.</param>
internal readonly record struct Disturbance(float NoisePower, NoiseProfile? Profile = null)
{
    public Interferer? First { get; private init; }

    public Interferer? Second { get; private init; }

    public Disturbance With(CellChannel channel, float amplitude) => With(new Interferer(channel, amplitude));

    public Disturbance With(Interferer added) =>
        First is null ? this with { First = added }
        : Second is null ? this with { Second = added }
        : throw new InvalidOperationException("A layer has at most two interferers.");
}
