// The waterfall of a rate-1/2 5G NR LDPC code, with BPSK in Gaussian noise.
using Radio.Dsp.Coding;

const int Blocks = 100;
LdpcCode code = LdpcCode.For(messageBits: 4000, codedBits: 8000);
LdpcEncoder encoder = new();
LdpcDecoder decoder = new();
byte[] message = new byte[code.MessageBits / 8];
byte[] coded = new byte[code.CodedBits / 8];
byte[] decoded = new byte[message.Length];
sbyte[] llrs = new sbyte[code.CodedBits];
Random random = new(1);

for (double ebN0Db = 0.5; ebN0Db <= 1.5; ebN0Db += 0.25)
{
    // At rate 1/2 with symbols of ±1, the noise variance is N0/Eb.
    double variance = Math.Pow(10, -ebN0Db / 10);
    int lost = 0;
    for (int block = 0; block < Blocks; block++)
    {
        random.NextBytes(message);
        encoder.Encode(code, message, coded);
        for (int i = 0; i < llrs.Length; i++)
        {
            // Gaussian noise by the Box-Muller transform.
            double radius = Math.Sqrt(-2 * variance * Math.Log(1 - random.NextDouble()));
            double noise = radius * Math.Cos(Math.Tau * random.NextDouble());
            int bit = (coded[i / 8] >> (i % 8)) & 1;
            double received = 1 - (2 * bit) + noise;
            llrs[i] = sbyte.CreateSaturating(Math.Round(LdpcDecoder.StepsPerNat * 2 * received / variance));
        }

        decoder.Decode(code, llrs, decoded, maxIterations: 30);
        lost += decoded.AsSpan().SequenceEqual(message) ? 0 : 1;
    }

    Console.WriteLine($"Eb/N0 {ebN0Db:F2} dB: {lost} of {Blocks} blocks lost");
}
