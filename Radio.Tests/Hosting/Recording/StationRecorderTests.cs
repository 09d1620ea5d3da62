using Radio.Devices;
using Radio.Devices.SigMF;
using Radio.Dsp;
using Radio.Hosting.Files;
using Radio.Hosting.Recording;
using Radio.Lab.Replay;
using Radio.Link.Delivery;
using Radio.Tests.Support;
using Radio.Theory;

namespace Radio.Tests.Hosting.Recording;

public sealed class StationRecorderTests : IDisposable
{
    private const int Block = 4096;
    private const int SmallBatchBytes = 256 << 10;

    private readonly ScratchFolder _folder = new();
    private readonly List<string> _messages = [];

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void ARecordedRadioRepeatsReadsGapsAndDecisionsAndChecksWrites()
    {
        RecordedStation station = new(Station.B) { SendSeconds = 0.25 };
        CountingRadio live = new(paced: true) { Gaps = { [2] = (777, false), [4] = (0, true) } };
        var block = new Complex32[Block];
        bool[] late = [true, false, false, true, true, false];
        List<(RadioRead, Complex32)> reads = [];
        using (StationRecorder recorder = new(_folder.Root, station, _messages.Add))
        {
            IRadio radio = recorder.Wrap(live);
            for (int i = 0; i < 6; i++)
            {
                reads.Add((radio.Read(block, default), block[^1]));
                radio.Write(block, 5000 * i, default);
                Assert.Equal(late[i], ((ITimingWitness)radio).Settle(late[i]));
            }
        }

        using var input = ReplayInput.Open(_folder.Root, new());
        using JournalReader journal = new(input.JournalPath);
        using RecordedRadio replayed = new(input.Received, input.Sent, input.Station.Radio, journal);
        for (int i = 0; i < 6; i++)
        {
            Assert.Equal(reads[i], (replayed.Read(block, default), block[^1]));
            Assert.Equal(late[i], replayed.Settle(false));
            block[9] = i == 5 ? default : block[9];
            replayed.Write(block, 5000 * i, default);
        }

        Assert.Equal(0, replayed.Read(block, default).Count);
        Assert.Equal(25_009, replayed.FirstDifference);
        Assert.Equal(station with { Radio = live.Info }, input.Station);
        Assert.Equal(live.Info with { Paced = false }, replayed.Info);
        Assert.Empty(_messages);
        Assert.Throws<BadInputException>(() => new StationRecorder(_folder.Root, station));
    }

    [Fact]
    public void InLockStepASlowDiskLosesNothing()
    {
        Record(paced: false, () => Thread.Sleep(1), afterReads: null);

        using var file = SampleFile.Open(_folder["relay-rx"]);
        Assert.Equal((100 * Block, 1), (file.SampleCount, file.Metadata.Captures.Count));
        Assert.Empty(_messages);
    }

    [Fact]
    public void OnAPacedRadioAStalledDiskCostsSamplesAndNeverHoldsTheStation()
    {
        using ManualResetEventSlim stall = new();
        Record(paced: true, stall.Wait, radio =>
        {
            stall.Set();
            while (new FileInfo(_folder["relay-rx.sigmf-data"]).Length < 3 * SmallBatchBytes)
            {
                radio.Read(new Complex32[Block], default);
                Thread.Sleep(1);
            }
        });

        using var file = SampleFile.Open(_folder["relay-rx"]);
        Capture resumed = file.Metadata.Captures[1];
        var sample = new Complex32[1];
        file.Read(resumed.FileIndex, sample);
        Assert.Equal((GapKind.Unrecorded, resumed.StreamIndex), (resumed.Gap, (long)sample[0].Re));
        Assert.Contains("too slow", Assert.Single(_messages), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void AFullDiskEndsTheRecordingAndNotTheRun(bool paced)
    {
        int writes = 0;
        Record(paced, () => _ = ++writes <= 3 ? 0 : throw new IOException("No space left on device"), afterReads: null);

        using var file = SampleFile.Open(_folder["relay-rx"]);
        Assert.Equal((3 * Block, true), (file.SampleCount, file.Metadata.CutShort));
        Assert.Contains("No space left", Assert.Single(_messages), StringComparison.Ordinal);
    }

    [Fact]
    public void AFullDiskThatTheRunNeedsEndsItWithoutAPromiseToGoOn()
    {
        static void Fail() => throw new IOException("No space left on device");
        RunFailedException failure = Assert.Throws<RunFailedException>(
            () => Record(paced: false, Fail, afterReads: null, diskIsNeeded: true));
        Assert.Contains("No space left", failure.Message);
        Assert.Empty(_messages);
        Assert.True(Paths.ShareDisk(_folder["recordings"], null, _folder["not/yet/made"]));
        Assert.False(Paths.ShareDisk(_folder["recordings"], null, Paths.Standard));
    }

    [Fact]
    public void AJournalRepeatsEveryAnswerOfTheSourceAndTheSink()
    {
        List<string> live = RecordPayload();
        using JournalReader sourceJournal = new(_folder["a.journal"]), sinkJournal = new(_folder["a.journal"]);
        ReplayedSink sink = new(sinkJournal, Stream.Null);

        Assert.Equal(live, Drive(new ReplayedSource(sourceJournal), sink, offered: 7));
        Assert.Equal((sink.Bytes, true), sink.Compare());
        Assert.Contains("True", live);
    }

    [Fact]
    public void OtherBytesDoNotPassForTheRecordedOnes()
    {
        RecordPayload();
        using JournalReader journal = new(_folder["a.journal"]);
        ReplayedSink sink = new(journal, Stream.Null);
        Drive(new ReplayedSource(null), sink, offered: 8);

        Assert.Equal((sink.Bytes, false), sink.Compare());
    }

    [Fact]
    public void ADamagedJournalIsReadOrRefusedAndAShortOneIsRead()
    {
        RecordPayload();
        byte[] clean = File.ReadAllBytes(_folder["a.journal"]);
        Random random = new(1);
        int refused = 0;
        for (int trial = 0; trial < 200; trial++)
        {
            byte[] damaged = clean[..random.Next(1, clean.Length)];
            bool flipped = trial % 2 == 0;
            damaged[random.Next(damaged.Length)] ^= (byte)(flipped ? 1 << random.Next(8) : 0);
            File.WriteAllBytes(_folder["damaged"], damaged);
            try
            {
                using JournalReader sourceJournal = new(_folder["damaged"]), sinkJournal = new(_folder["damaged"]);
                Drive(new ReplayedSource(sourceJournal), new ReplayedSink(sinkJournal, Stream.Null), offered: 7);
            }
            catch (BadInputException) when (flipped)
            {
                refused++;
            }
        }

        Assert.InRange(refused, 25, 100);
    }

    private static List<string> Drive(IPayloadSource source, IPayloadSink sink, byte offered)
    {
        List<string> answers = [];
        byte[] room = new byte[20];
        for (int frame = 0; frame < 30; frame++)
        {
            answers.AddRange(
                $"{source.Ended}", Convert.ToHexString(room, 0, source.Read(room)), $"{source.Ended}",
                $"{sink.Write([.. Enumerable.Repeat(offered, 10)])}");
        }

        return answers;
    }

    private List<string> RecordPayload()
    {
        using StationRecorder recorder = new(_folder.Root, new(Station.A), _messages.Add);
        recorder.Wrap(new CountingRadio(paced: false));
        ErraticPayload payload = new();
        return Drive(recorder.Wrap((IPayloadSource)payload), recorder.Wrap((IPayloadSink)payload), offered: 7);
    }

    private void Record(bool paced, Action beforeWrite, Action<IRadio> afterReads, bool diskIsNeeded = false)
    {
        using StationRecorder recorder = new(_folder.Root, new(Station.Relay), _messages.Add, SmallBatchBytes)
        {
            CreateFile = path => new Disk(path, beforeWrite),
            FullDiskEndsRun = diskIsNeeded,
        };
        IRadio radio = recorder.Wrap(new CountingRadio(paced));
        for (int i = 0; i < 100; i++)
        {
            Assert.Equal(Block, radio.Read(new Complex32[Block], default).Count);
        }

        afterReads?.Invoke(radio);
    }

    private sealed class Disk(string path, Action beforeWrite) : FileStream(
        path, FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 0)
    {
        public override void Write(ReadOnlySpan<byte> buffer)
        {
            beforeWrite();
            base.Write(buffer);
        }
    }

    /// <summary>Like a pipe: it has bytes or room only at times, and ends between two reads.</summary>
    private sealed class ErraticPayload : IPayloadSource, IPayloadSink
    {
        private readonly Random _random = new(5);
        private int _polls;

        public bool Ended => ++_polls > 40;

        public int Read(Span<byte> destination)
        {
            int count = _polls > 40 ? 0 : Math.Max(0, _random.Next(-10, destination.Length + 1));
            _random.NextBytes(destination[..count]);
            return count;
        }

        public int Write(ReadOnlySpan<byte> bytes) => Math.Min(bytes.Length, _random.Next(15));

        public void Complete()
        {
        }
    }

    /// <summary>Each sample holds its own place in the stream.</summary>
    private sealed class CountingRadio(bool paced) : IRadio
    {
        private long _next;
        private int _reads;

        public Dictionary<int, (int Samples, bool Unknown)> Gaps { get; } = [];

        public RadioInfo Info { get; } = new(2e6, InBand: true, SharedClock: false, paced, LeadSamples: 12_345);

        public RadioCounters Counters => default;

        public RadioRead Read(Span<Complex32> destination, CancellationToken cancellation)
        {
            (int gap, bool unknown) = Gaps.GetValueOrDefault(_reads++);
            _next += gap;
            foreach (ref Complex32 sample in destination)
            {
                sample = new(_next++, 1);
            }

            return new(destination.Length, _next - destination.Length, unknown);
        }

        public void Write(ReadOnlySpan<Complex32> samples, long firstSample, CancellationToken cancellation)
        {
        }

        public void Dispose()
        {
        }
    }
}
