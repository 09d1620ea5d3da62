using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using Radio.Devices;
using Radio.Devices.FrontEnd;
using Radio.Dsp;

namespace Radio.Tests.Devices.FrontEnd;

public class OversamplingRadioTests
{
    private const int Length = 4096;

    [Theory]
    [InlineData(2, false, -0.38)]
    [InlineData(3, true, 0.38)]
    [InlineData(4, true, -0.21)]
    [InlineData(5, false, 0.1)]
    public void AToneLeavesOnItsOwnFrequencyAndComesBackWithNoDelay(int factor, bool offset, double cyclesPerSample)
    {
        Wire wire = new(new Oversampling(factor, offset));
        IRadio radio = OversamplingRadio.AtModemRate(wire);
        radio.Write(Tone(cyclesPerSample, Length), 0, default);

        Complex32[] onAir = Tone((cyclesPerSample + (offset ? 0.75 : 0)) / factor, Length * factor);
        Assert.InRange(WorstErrorDb(onAir, [.. wire.Samples], 20 * factor), -200, -50);
        Assert.InRange(WorstErrorDb(Tone(cyclesPerSample, Length), ReadAll(radio, 1000), 20), -200, -47);
    }

    [Fact]
    public void EvenAWhiteSignalLeavesTheNeighbouringChannelsClean()
    {
        Wire wire = new(new Oversampling(4, OffsetTuning: false));
        OversamplingRadio.AtModemRate(wire).Write([.. Noise(Length - 100), .. new Complex32[110]], 0, default);
        Complex[] spectrum = [.. wire.Samples.Take(4 * Length).Select(sample => sample.Wide)];
        double[] window = MathNet.Numerics.Window.Hann(spectrum.Length);
        spectrum = [.. spectrum.Zip(window, (sample, weight) => sample * weight)];
        Fourier.Forward(spectrum);

        const int HalfWidth = Length * 209 / 512;
        double Power(int centre) => Enumerable.Range(centre - HalfWidth, 2 * HalfWidth)
            .Sum(bin => Math.Pow(spectrum[(bin + spectrum.Length) % spectrum.Length].Magnitude, 2));

        Assert.InRange(Decibels.FromPower(Math.Max(Power(Length), Power(-Length)) / Power(0)), -120, -53);
    }

    [Fact]
    public void TheBoardsOwnDcFallsOutsideTheBand()
    {
        Wire wire = new(new Oversampling(4, OffsetTuning: true));
        wire.Write(Tone(0, Length), 0, default);

        Assert.All(
            ReadAll(OversamplingRadio.AtModemRate(wire), 1000)[20..], sample => Assert.InRange(sample.Power, 0, 1e-6));
    }

    [Fact]
    public void NoBitDependsOnHowTheStreamsAreCutEvenAroundAGap()
    {
        Complex32[] sent = Noise(Length);
        Complex32[] RoundTrip(int piece)
        {
            Wire wire = new(new Oversampling(3, OffsetTuning: true)) { LongestRead = piece, Gap = (5000, 6001) };
            IRadio radio = OversamplingRadio.AtModemRate(wire);
            for (int first = 0; first < Length; first += piece)
            {
                radio.Write(sent.AsSpan(first, Math.Min(piece, Length - first)), first, default);
            }

            return ReadAll(radio, piece);
        }

        Complex32[] whole = RoundTrip(Length);
        Assert.Equal(whole, RoundTrip(1));
        Assert.Equal(whole, RoundTrip(37));
        Assert.Equal(default, whole[2000]);
        Assert.NotEqual(default, whole[2001]);
    }

    [Theory]
    [InlineData(7)]
    [InlineData(500)]
    public void SkippedSamplesAreSilence(int skipped)
    {
        Wire skipping = new(new Oversampling(4, OffsetTuning: true)), filling = new(skipping.Info.Oversampling);
        IRadio radio = OversamplingRadio.AtModemRate(skipping);
        radio.Write(Noise(100), 0, default);
        radio.Write(Noise(100), 100 + skipped, default);
        OversamplingRadio.AtModemRate(filling).Write([.. Noise(100), .. new Complex32[skipped], .. Noise(100)], 0, default);

        Assert.Equal(filling.Samples, skipping.Samples);
    }

    private static Complex32[] Tone(double cyclesPerSample, int count) =>
        [.. Enumerable.Range(0, count).Select(n => Complex32.Phasor(Math.Tau * cyclesPerSample * n))];

    private static Complex32[] Noise(int count)
    {
        Random random = new(1);
        return [.. Enumerable.Range(0, count).Select(_ => Complex32.Phasor(Math.Tau * random.NextDouble()))];
    }

    private static double WorstErrorDb(Complex32[] expected, Complex32[] actual, int settling) =>
        Decibels.FromPower(expected.Zip(actual).Skip(settling).Max(pair => (pair.First - pair.Second).Power));

    /// <summary>Each sample in the place of its number.</summary>
    private static Complex32[] ReadAll(IRadio radio, int piece)
    {
        List<Complex32> all = [];
        Complex32[] buffer = new Complex32[piece];
        while (radio.Read(buffer, default) is { Count: > 0 } read)
        {
            all.AddRange([.. new Complex32[read.FirstSample - all.Count], .. buffer[..read.Count]]);
        }

        return [.. all];
    }

    /// <summary>A board that receives what it has sent.</summary>
    private sealed class Wire(Oversampling oversampling) : IRadio
    {
        private int _next;

        public RadioInfo Info { get; } =
            new(1e6 * oversampling.Factor, false, true, false, 0) { Oversampling = oversampling };

        public RadioCounters Counters => default;

        public List<Complex32> Samples { get; } = [];

        public int LongestRead { get; init; } = int.MaxValue;

        public (int From, int Until) Gap { get; init; } = (int.MaxValue, int.MaxValue);

        public RadioRead Read(Span<Complex32> destination, CancellationToken cancellation)
        {
            int first = _next == Gap.From ? Gap.Until : _next;
            int end = first < Gap.From ? Math.Min(Gap.From, Samples.Count) : Samples.Count;
            int count = Math.Min(Math.Min(destination.Length, LongestRead), end - first);
            Samples.GetRange(first, count).CopyTo(destination);
            _next = first + count;
            return new RadioRead(count, first);
        }

        public void Write(ReadOnlySpan<Complex32> samples, long firstSample, CancellationToken cancellation) =>
            Samples.AddRange([.. new Complex32[firstSample - Samples.Count], .. samples]);

        public void Dispose()
        {
        }
    }
}
