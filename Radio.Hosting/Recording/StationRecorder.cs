using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using Radio.Devices;
using Radio.Devices.SigMF;
using Radio.Devices.Text;
using Radio.Dsp;
using Radio.Hosting.Files;
using Radio.Hosting.Reporting;
using Radio.Link.Delivery;
using Radio.Theory;

namespace Radio.Hosting.Recording;

/// <summary>
/// Saves all that a replay of one station needs. A thread of its own does the writing: on a paced radio a slow disk
/// costs recorded samples, while in lock-step the station waits for it.
/// </summary>
internal sealed class StationRecorder : IDisposable
{
    private const int UsualBatchBytes = 32 << 20;

    private readonly RecordedStation _station;
    private readonly RecordingPaths _paths;
    private readonly Action<string> _onMessage;
    private readonly RecordQueue _queue;
    private TappedRadio? _tapped;
    private Thread? _writer;
    private volatile bool _journalBroken;
    private volatile bool _stopped;

    /// <param name="directory">Made if need be. The three stations may share it.</param>
    /// <param name="station">The station's role and options.</param>
    /// <param name="onMessage">
    /// Hears, from any thread, of whatever could not be recorded. The default is standard error.
    /// </param>
    /// <param name="batchBytes">How much may wait for the disk.</param>
    public StationRecorder(
        string directory, RecordedStation station, Action<string>? onMessage = null, int batchBytes = UsualBatchBytes)
    {
        RequireRoom(directory, station.Role);
        _station = station;
        _onMessage = onMessage ?? Log.Line;
        _paths = new(directory, station.Role);
        _queue = new(batchBytes);
    }

    /// <summary>
    /// Makes the data files and the journal. They are unbuffered, so that a crash loses only what was still queued.
    /// </summary>
    public Func<string, Stream> CreateFile { get; init; } = path =>
        new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 0);

    /// <summary>
    /// Set where the run could not write its other output either. Otherwise a full disk ends only the recording.
    /// </summary>
    public bool FullDiskEndsRun { get; init; }

    /// <summary>Refuses a folder that cannot be written, or in which that station has been recorded already.</summary>
    public static void RequireRoom(string directory, Station role)
    {
        FileChecks.RequireWritableFolder(directory, "--record");
        FileInfo earlier = new(new RecordingPaths(directory, role).Received + SigMFNames.DataEnding);
        if (earlier.Exists && earlier.Length > 0)
        {
            throw new BadInputException(
                $"--record: '{directory}' already holds a recording ({earlier.Name}). " +
                "Choose another folder, or remove it.");
        }
    }

    /// <summary>Starts the recording. Disposing the result disposes <paramref name="radio"/>.</summary>
    public IRadio Wrap(IRadio radio)
    {
        if (_tapped is not null)
        {
            throw new InvalidOperationException("A recorder records one radio.");
        }

        RadioInfo info = radio.Info;
        string name = _station.Role.NameInSentence();
        JsonNode? station = (_station with { Radio = info }).ToJson();
        string offset = info.OffsetHz > 0
            ? $" The signal lies {Quantity.Frequency(info.OffsetHz)} above the centre."
            : "";
        string heard = $"What {name} received.{offset}";
        string said = $"What {name} sent. An rms of 1 is its full power.{offset}";
        double? receiveCentreHz = _station.ReceiveHz - info.OffsetHz;
        SigMFWriter received = new(
            _paths.Received, new(heard, info.SampleRateHz, receiveCentreHz, station), CreateFile);
        double? transmitCentreHz = _station.TransmitHz - info.OffsetHz;
        SigMFWriter sent = new(_paths.Sent, new(said, info.SampleRateHz, transmitCentreHz), CreateFile);
        Stream journal = CreateFile(_paths.Journal);
        _queue.Waits = !info.Paced;
        _tapped = new(radio, _queue, Note);
        _writer = Background.Start("recorder", () => WriteAll(received, sent, journal));
        return _tapped;
    }

    public IPayloadSource Wrap(IPayloadSource source) => new JournalledSource(source, Note);

    public IPayloadSink Wrap(IPayloadSink sink) => new JournalledSink(sink, Note);

    public void OnFrame(in FrameMark frame)
    {
        int factor = _tapped?.Info.Oversample ?? 1;
        _queue.Add(frame with { FirstSample = frame.FirstSample * factor, SampleCount = frame.SampleCount * factor });
    }

    /// <summary>Waits for what is queued to be written.</summary>
    public void Dispose()
    {
        _queue.Close();
        if (Interlocked.Exchange(ref _writer, null) is not { } running)
        {
            return;
        }

        running.Join();
        if (_tapped!.TakeFailure() is { } afterLastRead)
        {
            _onMessage(afterLastRead.Message);
        }

        if (!_stopped && _tapped.UnrecordedSamples > 0)
        {
            _onMessage(
                $"The disk was too slow: {_tapped.UnrecordedSamples} samples are missing from the recording. " +
                "Use a faster disk or a lower sample rate.");
        }
    }

    private void Note(JournalEntry entry, ReadOnlySpan<byte> bytes)
    {
        ReadOnlySpan<byte> head = MemoryMarshal.AsBytes(new ReadOnlySpan<JournalEntry>(in entry));
        if (!_journalBroken && !_queue.TryAdd(new(RecordTarget.Journal, head.Length + bytes.Length), head, bytes))
        {
            _journalBroken = true;
        }
    }

    private void WriteAll(SigMFWriter received, SigMFWriter sent, Stream journalFile)
    {
        try
        {
            using (received)
            using (sent)
            using (BufferedStream journal = new(journalFile, 1 << 16))
            {
                journal.Write(JournalEntry.Signature);
                journal.Flush();
                while (_queue.Take() is { } batch)
                {
                    Write(batch, received, sent, journal);
                    journal.Flush();
                }

                received.Complete();
                sent.Complete();
            }

            if (_journalBroken)
            {
                _onMessage($"The disk was too slow: {_paths.Journal} ends early, and a replay is true only that far.");
            }
        }
        catch (Exception error) when (FileChecks.IsFileError(error) || error is ArgumentOutOfRangeException)
        {
            // .NET reports a file too large for its file system as an argument out of range.
            _stopped = true;
            bool tooLarge = error is ArgumentOutOfRangeException;
            string stopped = $"The recording has stopped: {(tooLarge ? "file too large" : FileChecks.Reason(error))}.";
            if (FullDiskEndsRun && !tooLarge)
            {
                string cure = "Free some space, or record on another disk. What was saved can be replayed.";
                string message = $"{stopped} The run's other files need that disk too. {cure}";
                _tapped!.Fail(new RunFailedException(message, error));
            }
            else
            {
                _onMessage($"{stopped} The link goes on, and what was saved can be replayed.");
            }

            _queue.Close();
        }
    }

    private static void Write(RecordBatch batch, SigMFWriter received, SigMFWriter sent, Stream journal)
    {
        for (ReadOnlySpan<byte> rest = batch.Bytes.AsSpan(0, batch.Length); !rest.IsEmpty;)
        {
            RecordHeader header = MemoryMarshal.Read<RecordHeader>(rest);
            ReadOnlySpan<byte> bytes = rest.Slice(RecordBatch.HeaderBytes, header.Bytes);
            rest = rest[(RecordBatch.HeaderBytes + header.Bytes)..];
            if (header.Target == RecordTarget.Journal)
            {
                journal.Write(bytes);
            }
            else
            {
                SigMFWriter writer = header.Target == RecordTarget.Sent ? sent : received;
                writer.Write(MemoryMarshal.Cast<byte, Complex32>(bytes), header.FirstSample, header.Gap);
            }
        }

        foreach (FrameMark frame in batch.Frames)
        {
            SigMFWriter writer = frame.Sent ? sent : received;
            writer.AnnotateFrame(frame.FirstSample, frame.SampleCount, frame.Number, frame.Label);
        }
    }
}
