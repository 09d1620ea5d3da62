using Radio.Dsp.Ofdm;
using Radio.Link.Frames;

namespace Radio.Link;

/// <summary>A version of what crosses the air. Live stations speak the newest, and replays the recorded one.</summary>
/// <param name="Version">Every header starts with it, and stations ignore headers of another.</param>
/// <param name="Frame">The sizes of its frames.</param>
internal sealed record AirInterface(int Version, FrameFormat Frame)
{
    public const int VersionBits = 4;

    public static AirInterface Version1 { get; } = new(
        1,
        new FrameFormat
        {
            Numerology = Numerology.Standard,
            DataSymbols = 78,
            NodeHeader = new(Symbols: 4, Bytes: 36),
            RelayHeader = new(Symbols: 7, Bytes: 80),
            Pilots = FixedPilots.Instance,
        })
    {
        PlannedLayerCells = 15_600,
    };

    public static AirInterface Newest => Version1;

    /// <summary>Where set, plans take the codes' thresholds from layers of this size instead of the frame's own.</summary>
    public int? PlannedLayerCells { get; init; }

    /// <summary>Null for a version that this release does not know.</summary>
    public static AirInterface? Of(int version) => version == Version1.Version ? Version1 : null;
}
