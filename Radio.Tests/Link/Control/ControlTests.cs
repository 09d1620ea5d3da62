using Radio.Link;
using Radio.Link.Control;
using Radio.Link.Frames;
using Radio.Link.Planning;
using Radio.Link.Plans;
using Radio.Link.Schemes;
using Radio.Node.Downlink;
using Radio.Schemes;
using Radio.Tests.Link.Planning;
using Radio.Tests.Support;
using Radio.Theory;
using Radio.Theory.Deterministic;

namespace Radio.Tests.Link.Control;

public class ControlTests
{
    private static readonly Acknowledgement Acknowledged = new(true, true, 33_000_000, new(8_000_000, 500_000), 8191);

    private readonly Random _random = new(9);

    [Fact]
    public void UplinkHeaderFitsItsCellsToTheLastField()
    {
        UplinkHeader header = new()
        {
            Epoch = 1_000_000,
            RelayEpoch = 65_000,
            PeerEpoch = 3,
            Serial = 4095,
            Slot = 65_535,
            HeardSlot = 7,
            ShiftSubcarriers = -45,
            Content = FrameContent.Data,
            PlanId = 255,
            Demand = Demand.Finished,
            Acknowledgement = Acknowledged,
            Levels = new(45, 20, 0, -5),
            Losses = new(255, 255, 200, 254.9375),
        };
        byte[] bytes = new HeaderModem(Station.A, FlatLinks.TwoBands).Bytes.ToArray();
        header.Write(bytes, AirInterface.Newest);
        Assert.Equal(header, UplinkHeader.Read(bytes, AirInterface.Newest));
    }

    [Fact]
    public void DownlinkHeaderFitsItsCellsToTheLastField()
    {
        NodeNotice notice = new(1_000_000, true, new(ArrivalQuality.Tracked, 4095, 131, 25_000.25, -0.1875, 0.25), Acknowledged);
        DownlinkHeader header = new() { Epoch = 9, Frame = 103, Slot = 100, PlanId = 200, ForwardedGain = new(0.5f, 0.125f), Nodes = new(notice, notice), Fragment = new(201, 2, 63, UInt128.MaxValue) };
        byte[] bytes = new HeaderModem(Station.Relay, FlatLinks.TwoBands).Bytes.ToArray();
        header.Write(bytes, AirInterface.Newest);
        Assert.Equal(header, DownlinkHeader.Read(bytes, AirInterface.Newest));
    }

    [Theory]
    [InlineData(3, 65_534, 65_539)]
    [InlineData(65_535, 131_073, 131_071)]
    public void CountersUnwrapToTheNearestValue(long low, long near, long expected) => Assert.Equal(expected, Counters.Unwrap(low, 16, near));

    [Fact]
    public void RandomHeadersAreRefusedOrReadWithinTheirRanges()
    {
        PlanBook book = new(FlatLinks.TwoBands);
        byte[] bytes = new HeaderModem(Station.Relay, FlatLinks.TwoBands).Bytes.ToArray();
        for (int trial = 0; trial < 20_000; trial++)
        {
            _random.NextBytes(bytes);
            bool ourVersion = bytes[0] >> 4 == AirInterface.Newest.Version;
            Assert.Equal(ourVersion, UplinkHeader.Read(bytes, AirInterface.Newest).HasValue);
            Assert.Equal(ourVersion, DownlinkHeader.Read(bytes, AirInterface.Newest).HasValue);
            book.Hear(DownlinkHeader.Read(bytes, AirInterface.Newest)?.Fragment ?? default, trial);
        }
    }

    [Theory]
    [InlineData("amplify")]
    [InlineData("superposition")]
    [InlineData("decode")]
    [InlineData("compute")]
    public void ADamagedPlanIsRefusedOrRunsWithoutVerifyingNoise(string scheme)
    {
        FrameLayout layout = FlatLinks.TwoBands;
        byte[] clean = PlanCodec.Write(FlatLinks.Plan(FlatLinks.At(new(30, 15, 20, 30)), SchemeChoice.Parse(scheme)), layout);
        StationCodecs codecs = new(layout, parallel: false);
        int refused = 0;
        for (int trial = 0; trial < 60; trial++)
        {
            byte[] damaged = [.. clean];
            damaged[_random.Next(damaged.Length)] ^= (byte)_random.Next(1, 256);
            if (PlanCodec.Read(1, damaged, layout) is not LinkPlan plan)
            {
                refused++;
                continue;
            }

            Station own = (Station)(trial % 2);
            Reception reception = new(layout, own) { Sent = new(own), NoiseFloor = 1, ForwardedGain = new(1, 1) };
            reception.Sent.Reset(0, plan, default, plan.Nodes[own]);
            reception.PeerLayers = plan.Nodes[own.Peer()];
            plan.Parameters.Encode(codecs, reception.Sent.Own, reception.Cells);
            Signals.Fill(layout.DataCells, _ => Signals.Gaussian(_random, 1)).CopyTo(reception.Cells);
            BlockFailures failures = plan.Parameters.Recover(codecs, reception, new byte[LinkPlan.LargestMessageBytes]);
            Assert.All(Enumerable.Range(0, plan.Nodes[reception.Peer].Blocks), block => Assert.True(failures.Failed(plan.Nodes[reception.Peer], block)));
        }

        Assert.InRange(refused, 1, 59);
    }
}
