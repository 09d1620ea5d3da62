using System.Runtime.CompilerServices;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using NWaves.Transforms;
using Radio.Dsp;
using Radio.Dsp.Cancellation;
using Complex32 = Radio.Dsp.Complex32;

namespace Radio.Tests.Dsp.Cancellation;

/// <summary>
/// A station's echo, a far signal and unit noise, made with plain loops and libraries, and kept apart for scoring.
/// </summary>
internal static class EchoScene
{
    public const int Block = 4096;
    public const int FrameSymbols = 86;
    public const int Length = 1 << 20;

    public static readonly Complex32[] Own = Ofdm(1, Length);
    public static readonly Complex32[] Far = Ofdm(2, Length + 1000)[1000..];
    public static readonly Complex32[] Noise = Gaussian(3, Length);

    /// <summary>The echo of <see cref="Own"/>, 45 dB above the noise.</summary>
    public static readonly Complex32[] OwnEcho = Echo(Own, 45);

    /// <summary>Unit power on 208 of 256 subcarriers. Each frame opens with the same two symbols.</summary>
    public static Complex32[] Ofdm(int seed, int length)
    {
        var samples = new Complex32[length];
        Random data = new(seed), sync = data;
        float[] re = new float[256], im = new float[256];
        float level = 1 / MathF.Sqrt(2 * 208);
        Fft fft = new(256);
        for (int symbol = 0; symbol * 272 < length; symbol++)
        {
            sync = symbol % FrameSymbols == 0 ? new(seed + 1000) : sync;
            Random random = symbol % FrameSymbols < 2 ? sync : data;
            for (int k = 0; k < 256; k++)
            {
                bool used = k is not (0 or (> 104 and < 152));
                re[k] = used ? level * ((2 * random.Next(2)) - 1) : 0;
                im[k] = used ? level * ((2 * random.Next(2)) - 1) : 0;
            }

            fft.Inverse(re, im);
            for (int n = 0; n < 272 && (symbol * 272) + n < length; n++)
            {
                samples[(symbol * 272) + n] = new(re[(n + 240) % 256], im[(n + 240) % 256]);
            }
        }

        return samples;
    }

    /// <summary>Only the first five symbols of each frame.</summary>
    public static Complex32[] Bursts(Complex32[] signal) =>
        [.. signal.Select((x, n) => n / 272 % FrameSymbols < 5 ? x : default)];

    /// <summary>
    /// x(1 - 0.3|x|²) at -15 dBFS, then three paths from 1.4 samples on, then a receiver's image at -50 dB.
    /// </summary>
    [MethodImpl(Hot.Kernel)]
    public static Complex32[] Echo(Complex32[] sent, double levelDb, double reflectionDb = -21)
    {
        var taps = new Complex32[56];
        foreach ((int lag, double db, double radians) in new[] { (1, 0, 1.7), (5, reflectionDb, 5.2), (23, -36, 0.7) })
        {
            for (int k = -15; k <= 16; k++)
            {
                double t = k - 0.4;
                double window =
                    SpecialFunctions.BesselI0(7 * Math.Sqrt(1 - (t * t / 256))) / SpecialFunctions.BesselI0(7);
                double amplitude = Decibels.ToAmplitude(levelDb + db) * window * Trig.Sinc(t);
                taps[15 + lag + k] += Complex32.Phasor(radians) * (float)amplitude;
            }
        }

        var echo = new Complex32[sent.Length + taps.Length];
        float squeeze = (float)(0.3 * Decibels.ToPower(-15));
        for (int n = 0; n < sent.Length; n++)
        {
            Complex32 radiated = sent[n] * (1 - (squeeze * sent[n].Power));
            for (int k = radiated == default ? taps.Length : 0; k < taps.Length; k++)
            {
                echo[n + k] += taps[k] * radiated;
            }
        }

        Complex32 image = Complex32.Phasor(2.1) * (float)Decibels.ToAmplitude(-50);
        return [.. echo.Skip(15).Take(sent.Length).Select(y => y + (image * y.Conjugate))];
    }

    /// <summary>
    /// Runs the canceller, and returns each block's power of whatever it left or added beside the far signal and the
    /// noise.
    /// </summary>
    [MethodImpl(Hot.Kernel)]
    public static double[] Excess(
        SelfInterferenceCanceller canceller,
        Complex32[] sent,
        Func<int, Complex32> echo,
        double? farDb,
        int blocks,
        Action<int> afterBlock = null)
    {
        double[] excess = new double[blocks];
        var block = new Complex32[Block];
        float far = farDb is double db ? (float)Decibels.ToAmplitude(db) : 0;
        canceller.Sent(sent, 0);
        for (int b = 0; b < blocks; b++)
        {
            int first = b * Block;
            for (int n = 0; n < Block; n++)
            {
                block[n] = echo(first + n) + Wanted(first + n);
            }

            canceller.Cancel(block, first);
            for (int n = 0; n < Block; n++)
            {
                excess[b] += (block[n] - Wanted(first + n)).Power / Block;
            }

            afterBlock?.Invoke(b);
        }

        return excess;

        Complex32 Wanted(int n) => (Far[n % Length] * far) + Noise[n % Length];
    }

    /// <summary>How far that excess lifts the unit noise.</summary>
    public static double RiseDb(double[] excess) => Decibels.FromPower(1 + excess.Average());

    public static Complex32[] Gaussian(int seed, int length)
    {
        Normal normal = new(0, Math.Sqrt(0.5), new Random(seed));
        Complex32 Draw() => new((float)normal.Sample(), (float)normal.Sample());
        return [.. Enumerable.Range(0, length).Select(_ => Draw())];
    }
}
