using Radio.Devices;
using Radio.Dsp;
using Radio.Lab.Exchanges;
using Radio.Link;
using Radio.Link.Control;
using Radio.Link.Frames;
using Radio.Link.Schemes;
using Radio.Loopback;
using Radio.Loopback.Physics;
using Radio.Schemes;
using Radio.Tests.Stations;
using Radio.Theory;

namespace Radio.Tests.Loopback;

public class PowerMeterTests
{
    // Real stations' samples, so that the meter meets the silent symbols and subcarriers of today's frame.
    [Theory]
    [InlineData(Station.A, false)]
    [InlineData(Station.Relay, false)]
    [InlineData(Station.B, true)]
    [InlineData(Station.Relay, true)]
    internal void AStationPassesWithATenthOfADecibelTooMuchAndFailsWithThreeTenths(Station station, bool inBand)
    {
        var medium = new MediumSettings(inBand ? new Gains(20, 20, 20, 20, 0, 0) : new Gains(20, 20, 20, 20));
        Complex32[] sent = BusiestStretch(station, medium);
        void Send(double boostDb)
        {
            var meter = PowerMeter.For(station, new FrameLayout(AirInterface.Newest, inBand));
            float boost = (float)Decibels.ToAmplitude(boostDb);
            Complex32[] boosted = Array.ConvertAll(sent, sample => sample * boost);
            for (long samples = 0; samples < 4_000_000; samples += boosted.Length)
            {
                foreach (Complex32[] block in boosted.Chunk(Air.BlockSamples))
                {
                    meter.Add(block);
                }
            }
        }

        Send(0.1);
        Assert.Contains("dB above full power", Assert.Throws<RunFailedException>(() => Send(0.3)).Message);
    }

    [Fact]
    public void AFramesEnergyMayLieInAnyOfItsSymbols()
    {
        const int FrameSamples = 24_000;
        var meter = new PowerMeter(Station.Relay, fullPower: 1);
        Complex32[] loud = [.. Enumerable.Repeat(new Complex32(MathF.Sqrt(1.99f), 0), FrameSamples / 2)];
        Complex32[] faded = [.. Enumerable.Repeat(new Complex32(0, 0.1f), FrameSamples / 2)];
        for (int pair = 0; pair < 20; pair++)
        {
            Array.ForEach([faded, loud, loud, faded], half => meter.Add(half));
        }

        Assert.Throws<RunFailedException>(() => Array.ForEach([loud, loud, loud], half => meter.Add(half)));
    }

    private static Complex32[] BusiestStretch(Station station, MediumSettings medium)
    {
        List<Complex32> sent = [];
        Exchange.Run(new ExchangeSettings(medium)
        {
            Scheme = SchemeChoice.Parse("amplify"),
            Seconds = 0.4,
            WrapRadio = (owner, radio) => owner == station ? new Tap(radio, sent) : radio,
        });
        int length = 16 * new FrameLayout(AirInterface.Newest, medium.InBand).Samples;
        Complex32[][] halves = [.. sent.Chunk(length / 2)];
        return halves.Zip(halves.Skip(1), (first, second) => (Complex32[])[.. first, .. second])
            .MaxBy(stretch => stretch.Sum(sample => sample.Power))!;
    }

    private sealed class Tap(IRadio radio, List<Complex32> sent) : IRadio
    {
        public RadioInfo Info => radio.Info;

        public RadioCounters Counters => radio.Counters;

        public RadioRead Read(Span<Complex32> destination, CancellationToken cancellation) =>
            radio.Read(destination, cancellation);

        public void Write(ReadOnlySpan<Complex32> samples, long firstSample, CancellationToken cancellation)
        {
            sent.AddRange(samples);
            radio.Write(samples, firstSample, cancellation);
        }

        public void Dispose() => radio.Dispose();
    }
}
