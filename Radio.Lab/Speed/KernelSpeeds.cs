using System.Diagnostics;
using Radio.Dsp;
using Radio.Dsp.Coding;
using Radio.Dsp.Coding.Kernels;
using Radio.Dsp.Ofdm;

namespace Radio.Lab.Speed;

/// <summary>The kernels' speeds on one thread of this computer, each the best of many short runs.</summary>
/// <param name="LdpcDecodeMbps">
/// Message bits by code rate: base graph 1, Z = 384, 10 iterations, from LLRs to packed bytes.
/// </param>
/// <param name="LdpcEncodeMbps">Message bits by code rate, for the same codes.</param>
/// <param name="FftNanoseconds">One 256-point complex transform.</param>
/// <param name="OneHopMbps">Payload bits through <see cref="OneHop"/>.</param>
/// <param name="VectorPath">The decoder's instruction set.</param>
internal sealed record KernelSpeeds(
    IReadOnlyDictionary<string, double> LdpcDecodeMbps,
    IReadOnlyDictionary<string, double> LdpcEncodeMbps,
    double FftNanoseconds,
    double OneHopMbps,
    string VectorPath)
{
    private const int MessageBits = LdpcCode.MaxMessageBits;
    private const int Iterations = 10;

    /// <summary>Measures for about this long in all, two seconds by default.</summary>
    public static KernelSpeeds Measure(double seconds = 2)
    {
        Dictionary<string, double> decode = [], encode = [];
        var (encoder, decoder) = (new LdpcEncoder(), new LdpcDecoder());
        byte[] message = new byte[MessageBits / 8], decoded = new byte[MessageBits / 8];
        Scrambler.Apply(1, message);
        foreach ((int numerator, int denominator) in new[] { (1, 3), (1, 2), (2, 3), (5, 6) })
        {
            string rate = $"{numerator}/{denominator}";
            var code = LdpcCode.For(MessageBits, ((MessageBits * denominator) + numerator - 1) / numerator);
            byte[] coded = new byte[(code.CodedBits + 7) / 8];
            encode[rate] =
                MessageBits / 1e6 / BestSeconds(() => encoder.Encode(code, message, coded), 100, 0.05 * seconds);

            sbyte[] llrs = WithErrors(coded);
            decode[rate] = MessageBits / 1e6 / BestSeconds(
                () => decoder.DecodeFixed(code, llrs, decoded, Iterations), 10, 0.175 * seconds);
            if (!decoded.AsSpan().SequenceEqual(message))
            {
                throw new InvalidOperationException($"The LDPC decoder gave a wrong message at rate {rate}.");
            }
        }

        Cells input = new(Numerology.FftSize), output = new(Numerology.FftSize);
        input.Re.Fill(1);
        double fft = BestSeconds(() => Fft256.Forward(input.Re, input.Im, output.Re, output.Im), 1000, 0.1 * seconds);
        double oneHop = OneHop.PayloadBits / 1e6 / BestSeconds(new OneHop().Receive, 5, 0.25 * seconds);
        return new(decode, encode, fft * 1e9, oneHop, LayeredDecoder.FastestPath switch
        {
            Dsp.Coding.Kernels.VectorPath.Avx512 => "AVX-512",
            Dsp.Coding.Kernels.VectorPath.Avx2 => "AVX2",
            _ => "portable 128-bit",
        });
    }

    /// <summary>
    /// LLRs in which one bit in 50 leans the wrong way, so that the decoder has something to put right.
    /// </summary>
    private static sbyte[] WithErrors(byte[] coded)
    {
        const int RightLlr = 24, WrongLlr = -4, BitsPerError = 50;
        sbyte[] llrs = new sbyte[8 * coded.Length];
        for (int index = 0; index < llrs.Length; index++)
        {
            int sign = 1 - (2 * ((coded[index / 8] >> (index % 8)) & 1));
            llrs[index] = (sbyte)(sign * (index % BitsPerError == 0 ? WrongLlr : RightLlr));
        }

        return llrs;
    }

    private static double BestSeconds(Action action, int callsPerRun, double totalSeconds)
    {
        double best = double.PositiveInfinity;
        long began = Stopwatch.GetTimestamp();
        do
        {
            long start = Stopwatch.GetTimestamp();
            for (int call = 0; call < callsPerRun; call++)
            {
                action();
            }

            best = Math.Min(best, Stopwatch.GetElapsedTime(start).TotalSeconds / callsPerRun);
        }
        while (Stopwatch.GetElapsedTime(began).TotalSeconds < totalSeconds);

        return best;
    }
}
