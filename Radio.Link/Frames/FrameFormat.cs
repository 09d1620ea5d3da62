using Radio.Dsp.Ofdm;

namespace Radio.Link.Frames;

/// <summary>The size of one kind of header.</summary>
/// <param name="Symbols">A sync symbol, and then the control symbols.</param>
/// <param name="ShortBytes">What the control symbols carry on any link.</param>
/// <param name="LongBytes">What they carry on a link of about 7 dB or more; 0 if there is no long form.</param>
internal readonly record struct HeaderFormat(int Symbols, int ShortBytes, int LongBytes);

/// <summary>All the sizes of a frame. <see cref="FrameLayout"/> turns them into rows and columns.</summary>
internal sealed record FrameFormat
{
    /// <summary>The FFT and its prefix.</summary>
    public required Numerology Numerology { get; init; }

    public required int DataSymbols { get; init; }

    public required HeaderFormat NodeHeader { get; init; }

    public required HeaderFormat RelayHeader { get; init; }

    /// <summary>Which cells of the data symbols are pilots, and the order in which data fills the rest.</summary>
    public required PilotPattern Pilots { get; init; }
}
