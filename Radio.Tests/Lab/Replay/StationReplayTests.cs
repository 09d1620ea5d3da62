using System.Globalization;
using Radio.Devices;
using Radio.Devices.Profiles;
using Radio.Devices.SigMF;
using Radio.Dsp;
using Radio.Hosting.Recording;
using Radio.Lab.Exchanges;
using Radio.Lab.Replay;
using Radio.Link.Delivery;
using Radio.Link.Schemes;
using Radio.Loopback;
using Radio.Schemes;
using Radio.Tests.Stations;
using Radio.Tests.Support;
using Radio.Theory;

namespace Radio.Tests.Lab.Replay;

public sealed class StationReplayTests(StationReplayTests.TwoBands twoBands)
    : IClassFixture<StationReplayTests.TwoBands>
{
    private const int PayloadBytes = 60_000;

    [Fact]
    public void EveryStationRepeatsAnExchangeOnTwoFrequencies() => AssertRepeats(twoBands.Folder);

    [Fact]
    public void AnOversampledRecordingHoldsTheBoardsSamplesAndRepeats()
    {
        using ScratchFolder folder = new();
        Record(new MediumSettings(Gains.Parse("30,15,20,30")) { Oversampling = new(3, OffsetTuning: true) }, folder);
        using (var sent = SampleFile.Open(folder["a-tx"]))
        {
            Assert.Equal(6e6, sent.Metadata.SampleRateHz);
        }

        AssertRepeats(folder);
    }

    [Fact]
    public void EveryStationRepeatsAnExchangeInHalfDuplex()
    {
        using ScratchFolder folder = new();
        Record(new MediumSettings(Gains.Parse("30,15,20,30")) { Duplex = Duplex.Half }, folder);

        AssertRepeats(folder);
    }

    [Fact]
    [Trait("Category", "Soak")]
    public void EveryStationRepeatsAnExchangeInRealTime()
    {
        using ScratchFolder folder = new();
        Record(new MediumSettings(Gains.Parse("30,15,20,30")) with { Realtime = true, SampleRateHz = 1e6 }, folder);

        AssertRepeats(folder);
    }

    [Fact]
    [Trait("Category", "Soak")]
    public void EveryStationRepeatsAnExchangeOnOneFrequency()
    {
        using ScratchFolder folder = new();
        Record(MediumSettings.From(Profile.Load("loopback-in-band")), folder);

        AssertRepeats(folder);
    }

    [Fact]
    public void ARecordingCutShortGivesTheStartOfThePayload()
    {
        using ScratchFolder folder = CopyOfNodeB();
        string meta = File.ReadAllText(folder["b-rx.sigmf-meta"]);
        File.WriteAllText(
            folder["b-rx.sigmf-meta"], meta.Replace(SigMFNames.SampleCount, "other:count", StringComparison.Ordinal));
        ReplayResult result;
        byte[] bytes;
        do
        {
            using (FileStream data = File.OpenWrite(folder["b-rx.sigmf-data"]))
            {
                data.SetLength(data.Length - 1_000_003);
            }

            (result, bytes, _) = Replay(folder.Root, new());
        }
        while (bytes.Length == PayloadBytes);

        Assert.Equal((true, false, false), (result.Incomplete, result.PayloadComplete, result.SameBytes));
        Assert.InRange(bytes.Length, 1, PayloadBytes - 1);
        Assert.Equal(Payload(Station.A)[..bytes.Length], bytes);
    }

    [Fact]
    public void ANodeNeedsItsOwnPayloadToRemoveItsSignal()
    {
        using ScratchFolder folder = CopyOfNodeB();
        File.Delete(folder["b.journal"]);
        ReplayResult result = Replay(folder.Root, new()).Result;

        Assert.Equal((false, null, false), (result.PayloadComplete, result.SameBytes, result.SameTransmission));
    }

    [Fact]
    public void ARawFileGivesTheChannelOnceItsRoleAndRateAreKnown()
    {
        using ScratchFolder folder = new();
        string raw = folder["heard.cf32"];
        File.Copy(twoBands.Folder["a-rx.sigmf-data"], raw);
        Assert.Throws<BadInputException>(() => ReplayInput.Open(raw, new(Station.A)));
        Assert.Throws<BadInputException>(() => ReplayInput.Open(twoBands.Folder.Root, new()));

        string[][] rows = [.. Replay(raw, new(Station.A, new(SampleRateHz: 2e6))).Channels.TrimEnd().Split('\n').Select(line => line.Split(','))];
        Assert.Equal(["frame", "link", "subcarrier", "re", "im", "snr_db"], rows[0]);
        string[][] downlink = [.. rows.Where(row => row[1] == "h3").TakeLast(208)];
        Assert.Equal(
            Enumerable.Range(-104, 209).Where(k => k != 0).Select(k => $"{k}"), downlink.Select(row => row[2]));
        Assert.Equal(20, Decibels.FromPower(downlink.Average(row => Decibels.ToPower(double.Parse(row[5], CultureInfo.InvariantCulture)))), 0.7);
    }

    private static void AssertRepeats(ScratchFolder folder)
    {
        foreach ((Station node, Station far) in new[] { (Station.A, Station.B), (Station.B, Station.A) })
        {
            (ReplayResult result, byte[] bytes, _) = Replay(folder.Root, new(node));
            Assert.Equal(Payload(far), bytes);
            Assert.Equal(
                (true, true, true, PayloadBytes),
                (result.PayloadComplete, result.SameBytes, result.SameTransmission, result.RecordedBytes));
        }

        ReplayResult relay = Replay(folder.Root, new(Station.Relay)).Result;
        Assert.Equal((true, "superposition"), (relay.SameTransmission, relay.Scheme));
    }

    private static (ReplayResult Result, byte[] Bytes, string Channels) Replay(string path, ReplayHints hints)
    {
        using var input = ReplayInput.Open(path, hints);
        using MemoryStream bytes = new();
        using StringWriter channels = new();
        return (StationReplay.Run(input, bytes, channels, _ => { }, CancellationToken.None), bytes.ToArray(), channels.ToString());
    }

    private static void Record(MediumSettings medium, ScratchFolder folder)
    {
        SchemeChoice Scheme = SchemeChoice.Parse("superposition");
        using StationRecorder a = new(folder.Root, new(Station.A)), b = new(folder.Root, new(Station.B)), relay = new(folder.Root, new(Station.Relay) { Scheme = Scheme });
        StationRecorder[] recorders = [a, b, relay];
        Exchange.Run(new(medium) { Scheme = Scheme, A = Hooks(Station.A), B = Hooks(Station.B), WrapRadio = (station, radio) => recorders[(int)station].Wrap(radio) });

        NodeHooks Hooks(Station node)
        {
            UnevenPipes pipes = new(Payload(node));
            return new(
                recorders[(int)node].Wrap((IPayloadSource)pipes), recorders[(int)node].Wrap((IPayloadSink)pipes));
        }
    }

    private static byte[] Payload(Station sender)
    {
        byte[] bytes = new byte[PayloadBytes];
        new Random((int)sender).NextBytes(bytes);
        return bytes;
    }

    private ScratchFolder CopyOfNodeB()
    {
        ScratchFolder copy = new();
        foreach (string file in Directory.GetFiles(twoBands.Folder.Root, "b*"))
        {
            File.Copy(file, copy[Path.GetFileName(file)]);
        }

        return copy;
    }

    public sealed class TwoBands : IDisposable
    {
        public TwoBands() => Record(new(Gains.Parse("30,15,20,30")), Folder);

        internal ScratchFolder Folder { get; } = new();

        public void Dispose() => Folder.Dispose();
    }

    /// <summary>Gives and takes bytes by fits and starts, which a replay can follow only from the journal.</summary>
    private sealed class UnevenPipes(byte[] payload) : IPayloadSource, IPayloadSink
    {
        private readonly Random _random = new(7);
        private int _given;

        public bool Ended => _given == payload.Length;

        public int Read(Span<byte> destination)
        {
            int count = Math.Clamp(_random.Next(-1500, 2000), 0, Math.Min(destination.Length, payload.Length - _given));
            payload.AsSpan(_given, count).CopyTo(destination);
            _given += count;
            return count;
        }

        public int Write(ReadOnlySpan<byte> bytes) => Math.Clamp(_random.Next(-1000, 5000), 0, bytes.Length);

        public void Complete()
        {
        }
    }
}
