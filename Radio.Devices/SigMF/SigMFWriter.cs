using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using Radio.Dsp;
using Radio.Theory;

namespace Radio.Devices.SigMF;

/// <summary>What a recording says about itself.</summary>
/// <param name="Description">For people.</param>
/// <param name="SampleRateHz">The nominal rate.</param>
/// <param name="FrequencyHz">The carrier, if there is one.</param>
/// <param name="Station">What a replay needs to know.</param>
internal sealed record RecordingHeader(
    string Description,
    double SampleRateHz,
    double? FrequencyHz = null,
    JsonNode? Station = null);

/// <summary>Writes a stream as a SigMF 1.2 recording in cf32_le, which can be read whenever writing stops.</summary>
internal sealed class SigMFWriter : IDisposable
{
    /// <summary>Annotations must be in order, and frames are reported nearly so: this many wait to be sorted.</summary>
    private const int SortedFrames = 16;

    /// <summary>Bounds the memory of frames whose samples never come.</summary>
    private const int MostWaitingFrames = 4096;

    /// <summary>Bounds the memory of a stream with many gaps. A frame older than these is not annotated.</summary>
    private const int RememberedCaptures = 1024;

    private readonly Stream _data;
    private readonly GrowingMetadataFile _metadata;
    private readonly double? _frequencyHz;
    private readonly List<Capture> _recentCaptures = [];
    private readonly PriorityQueue<(int SampleCount, long Number, string Label), long> _frames = new();
    private long _sampleCount;
    private long _streamEnd;
    private long _lastAnnotated;

    /// <param name="stem">The path without the two endings.</param>
    /// <param name="header">Goes into the metadata.</param>
    /// <param name="create">Makes the data file.</param>
    public SigMFWriter(string stem, RecordingHeader header, Func<string, Stream> create)
    {
        JsonObject global = new()
        {
            ["core:datatype"] = SampleFormat.Float32.Name,
            ["core:version"] = "1.2.0",
            ["core:sample_rate"] = header.SampleRateHz,
            ["core:description"] = header.Description,
            ["core:recorder"] = $"relaysdr {typeof(SigMFWriter).Assembly.GetName().Version?.ToString(3)}",
            ["core:extensions"] = new JsonArray(new JsonObject
            {
                ["name"] = SigMFNames.Extension,
                ["version"] = $"{SigMFNames.ExtensionMajorVersion}.0.0",
                ["optional"] = true,
            }),
        };
        if (header.Station is not null)
        {
            global[SigMFNames.Station] = header.Station.DeepClone();
        }

        _frequencyHz = header.FrequencyHz;
        _metadata = new(stem + SigMFNames.MetaEnding, global);
        _data = create(stem + SigMFNames.DataEnding);
    }

    /// <summary>Appends samples, beginning a new capture if they do not follow the last ones.</summary>
    public void Write(ReadOnlySpan<Complex32> samples, long streamIndex, GapKind gap = GapKind.Counted)
    {
        if (_sampleCount == 0 || streamIndex != _streamEnd || gap != GapKind.Counted)
        {
            BeginCapture(new(_sampleCount, streamIndex, gap));
        }

        _data.Write(MemoryMarshal.AsBytes(samples));
        _sampleCount += samples.Length;
        _streamEnd = streamIndex + samples.Length;
    }

    /// <summary>
    /// Annotates a frame by its place in the stream, before or after its samples are written.
    /// One that begins in a gap is left out.
    /// </summary>
    public void AnnotateFrame(long streamIndex, int frameSamples, long number, string label)
    {
        _frames.Enqueue((frameSamples, number, label), streamIndex);
        while (_frames.Count > MostWaitingFrames || (_frames.Count > SortedFrames && OldestFrameHasEnded()))
        {
            WriteOldestFrame();
        }
    }

    /// <summary>Marks the recording as whole. Without this it reads as cut short.</summary>
    public void Complete()
    {
        _data.Flush();
        while (_frames.Count > 0)
        {
            WriteOldestFrame();
        }

        _metadata.SetSampleCount(_sampleCount);
    }

    public void Dispose()
    {
        _metadata.Dispose();
        _data.Dispose();
    }

    private bool OldestFrameHasEnded() =>
        _frames.TryPeek(out (int SampleCount, long, string) oldest, out long start)
        && start + oldest.SampleCount <= _streamEnd;

    private void BeginCapture(Capture capture)
    {
        JsonObject entry = new()
        {
            ["core:sample_start"] = capture.FileIndex,
            ["core:global_index"] = capture.StreamIndex,
        };
        if (_frequencyHz is double frequency)
        {
            entry["core:frequency"] = frequency;
        }

        if (capture.Gap != GapKind.Counted)
        {
            entry[SigMFNames.Gap] = capture.Gap == GapKind.Unknown ? SigMFNames.UnknownGap : SigMFNames.UnrecordedGap;
        }

        _metadata.AddCapture(entry);
        if (_recentCaptures.Count == RememberedCaptures)
        {
            _recentCaptures.RemoveAt(0);
        }

        _recentCaptures.Add(capture);
    }

    private void WriteOldestFrame()
    {
        _frames.TryDequeue(out (int SampleCount, long Number, string Label) frame, out long streamIndex);
        int i = _recentCaptures.FindLastIndex(capture => capture.StreamIndex <= streamIndex);
        if (i < 0)
        {
            return;
        }

        long start = _recentCaptures[i].FileIndex + streamIndex - _recentCaptures[i].StreamIndex;
        long captureEnd = i + 1 < _recentCaptures.Count ? _recentCaptures[i + 1].FileIndex : _sampleCount;
        if (start < captureEnd && start >= _lastAnnotated)
        {
            _lastAnnotated = start;
            _metadata.AddAnnotation(new()
            {
                ["core:sample_start"] = start,
                ["core:sample_count"] = Math.Min(frame.SampleCount, captureEnd - start),
                ["core:label"] = frame.Label,
                [SigMFNames.Frame] = frame.Number,
            });
        }
    }
}
