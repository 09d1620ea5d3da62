using Radio.Dsp.Ofdm;

namespace Radio.Link.Frames;

/// <summary>The size of one kind of header.</summary>
/// <param name="Symbols">A sync symbol, and then the control symbols.</param>
/// <param name="Bytes">What the control symbols carry.</param>
internal readonly record struct HeaderFormat(int Symbols, int Bytes);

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
