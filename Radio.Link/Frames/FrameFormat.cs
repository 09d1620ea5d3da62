using Radio.Dsp.Ofdm;
using Radio.Theory;

namespace Radio.Link.Frames;

/// <summary>The size of one kind of header.</summary>
/// <param name="Symbols">A sync symbol, and then the control symbols.</param>
/// <param name="ShortBytes">What the control symbols carry on any link.</param>
/// <param name="LongBytes">What they carry on a link of about 7 dB or more; 0 if there is no long form.</param>
internal readonly record struct HeaderFormat(int Symbols, int ShortBytes, int LongBytes)
{
    public HeaderFormat LongerBy(int bytes) => new(Symbols, ShortBytes + bytes, LongBytes + bytes);
}

/// <summary>All the sizes of a frame. <see cref="FrameLayout"/> turns them into rows and columns.</summary>
internal sealed record FrameFormat
{
    // It divides by two, three and four.
    private const int HalfDuplexDataSymbols = 120;

    /// <summary>The FFT and its prefix.</summary>
    public required Numerology Numerology { get; init; }

    public required int DataSymbols { get; init; }

    public required HeaderFormat NodeHeader { get; init; }

    public required HeaderFormat RelayHeader { get; init; }

    /// <summary>Which cells of the data symbols are pilots, and the order in which data fills the rest.</summary>
    public required PilotPattern Pilots { get; init; }

    /// <summary>In half duplex the data symbols are divided into <see cref="Phases"/>.</summary>
    public Duplex Duplex { get; init; }

    /// <summary>The phases of a frame for which there is no plan.</summary>
    public Phases EvenPhases => Duplex == Duplex.Half ? Phases.Two(DataSymbols / 2, DataSymbols) : default;

    public bool Holds(Phases phases) => Duplex == Duplex.Half
        ? phases.Uplink.IsValid && phases.Downlink.IsValid && phases.Symbols <= DataSymbols
        : phases == default;

    public bool Holds(Airtime uplink) =>
        Duplex == Duplex.Full || Holds(new Phases(uplink, new Airtime(Airtime.ShortestPhaseSymbols)));

    /// <summary>
    /// The same frame in phases. It is longer, so that the headers cost each phase no more than before.
    /// </summary>
    public FrameFormat InHalfDuplex() => this with
    {
        Duplex = Duplex.Half,
        DataSymbols = HalfDuplexDataSymbols,
        NodeHeader = NodeHeader.LongerBy(Airtime.Bytes),
        RelayHeader = RelayHeader.LongerBy(Phases.Bytes),
    };
}
