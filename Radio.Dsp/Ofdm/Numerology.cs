namespace Radio.Dsp.Ofdm;

/// <summary>The sizes of one OFDM symbol. Subcarriers -104..-1 and 1..104 are in use.</summary>
internal static class Numerology
{
    public const int FftSize = 256;
    public const int PrefixSamples = 16;
    public const int SymbolSamples = FftSize + PrefixSamples;
    public const int UsedSubcarriers = 208;

    /// <summary>The share of the sample rate that the signal occupies.</summary>
    public const double UsedShare = (double)UsedSubcarriers / FftSize;
}
