using System.Numerics;
using MathNet.Numerics.Distributions;
using Radio.Devices;
using Radio.Dsp;
using Radio.Link.Control;

namespace Radio.Tests.Devices.FrontEnd;

/// <summary>
/// A receiver whose input is Gaussian, at a level in dBFS (at a gain of 30 dB) that may change with time.
/// </summary>
internal sealed class FakeConverter(Func<long, double> levelDbfs) : IRadio, IReceiveGain
{
    private readonly Normal _normal = new(0, Math.Sqrt(0.5), new Random(5));
    private readonly Random _cuts = new(6);
    private readonly List<(long From, double Db)> _gains = [(long.MinValue, 30)];

    public int Bits { get; init; } = 12;

    public Complex Dc { get; init; }

    public Complex Image { get; init; }

    public double GainStepDb { get; init; } = 1;

    /// <summary>Samples that still arrive at the old gain after a change.</summary>
    public int GainLag { get; init; }

    public int LongestRead { get; init; } = 4096;

    public RadioInfo Info { get; init; } = new(1e6, InBand: false, SharedClock: true, Paced: false, 0);

    public RadioCounters Counters => default;

    /// <summary>The input, as a perfect converter would give it at a gain of 30 dB.</summary>
    public List<Complex32> Truth { get; } = [];

    public long Clipped { get; private set; }

    public IEnumerable<long> GainChanges => _gains.Skip(1).Select(gain => gain.From);

    public double MinimumDb => 0;

    public double MaximumDb => 60;

    public double GainDb
    {
        get => _gains[^1].Db;
        set => _gains.Add((Truth.Count + GainLag, Math.Round(value / GainStepDb) * GainStepDb));
    }

    public RadioRead Read(Span<Complex32> destination, CancellationToken cancellation)
    {
        RadioRead read = new(Math.Min(destination.Length, _cuts.Next(1, LongestRead + 1)), Truth.Count);
        for (int i = 0; i < read.Count; i++)
        {
            int current = _gains.Count - 1;
            while (_gains[current].From > Truth.Count)
            {
                current--;
            }

            Complex x = new Complex(_normal.Sample(), _normal.Sample()) * Decibels.ToAmplitude(levelDbfs(Truth.Count));
            Complex y = ((x + (Image * Complex.Conjugate(x))) * Decibels.ToAmplitude(_gains[current].Db - 30)) + Dc;
            Truth.Add(Complex32.From(x));
            Clipped += Math.Max(Math.Abs(y.Real), Math.Abs(y.Imaginary)) >= 1 ? 1 : 0;
            destination[i] = new Complex32(Convert(y.Real), Convert(y.Imaginary));
        }

        return read;
    }

    public void Write(ReadOnlySpan<Complex32> samples, long firstSample, CancellationToken cancellation)
    {
    }

    public void Dispose()
    {
    }

    private float Convert(double value)
    {
        double steps = 1 << (Bits - 1);
        return (float)(Math.Clamp(Math.Round(value * steps), -steps, steps - 1) / steps);
    }
}
