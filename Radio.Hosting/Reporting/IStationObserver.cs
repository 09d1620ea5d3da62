using Radio.Link.Frames;
using Radio.Link.Schemes;

namespace Radio.Hosting.Reporting;

/// <summary>Watches a station. Calls come from the station's own threads, so each must return at once.</summary>
internal interface IStationObserver
{
    /// <summary>Read before each frame: whether to copy that frame's signals out for <see cref="OnSignals"/>.</summary>
    bool WantsSignals { get; }

    /// <summary>Read before each frame: whether to call <see cref="OnReport"/> after it.</summary>
    bool WantsReport { get; }

    /// <summary>Something that the user should hear, in plain words.</summary>
    void OnMessage(string message);

    void OnReport(StationReport report);

    void OnSignals(SignalSnapshot signals);

    void OnFrame(in FrameMark frame);
}

/// <summary>A frame that a station sent or found, and where it lies in that stream.</summary>
/// <param name="Sent">True for the transmit stream, false for the receive stream.</param>
/// <param name="FirstSample">Where it starts in that stream.</param>
/// <param name="SampleCount">Its length.</param>
/// <param name="Number">The slot number on the uplink, the relay's frame number on the downlink.</param>
/// <param name="Label">The scheme, or "idle" or "sounding".</param>
internal readonly record struct FrameMark(bool Sent, long FirstSample, int SampleCount, long Number, string Label);

/// <summary>One received frame's signals, for display and export. The arrays belong to the observer.</summary>
/// <param name="FrameNumber">As in <see cref="FrameMark"/>.</param>
/// <param name="SpectrumDb">Power in each FFT bin from -fs/2 to fs/2, on the radio's own scale.</param>
/// <param name="Constellations">Some equalised cells at each step of cancellation, in order.</param>
/// <param name="Channels">The links that this station hears.</param>
internal sealed record SignalSnapshot(
    long FrameNumber,
    float[] SpectrumDb,
    IReadOnlyList<Constellation> Constellations,
    IReadOnlyList<ChannelSnapshot> Channels)
{
    /// <summary>Each used subcarrier's noise, relative to the floor.</summary>
    public float[] NoiseDb { get; init; } = [];
}
