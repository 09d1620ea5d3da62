using System.Buffers.Binary;
using System.IO.Hashing;
using Radio.Dsp.Coding;

namespace Radio.Dsp.Modulation;

/// <summary>One block's way from bytes to cells and back: CRC-32, LDPC, whitening, QAM. For one thread at a time.</summary>
internal sealed class BlockCodec(int maxCells) : IMessageCheck
{
    public const int CheckBytes = 4;
    public const int MaxIterations = 30;

    private readonly LdpcEncoder encoder = new();
    private readonly LdpcDecoder decoder = new();
    private readonly byte[] message = new byte[LdpcCode.MaxMessageBits / 8];
    private readonly byte[] bits = new byte[(maxCells * Qam.MaxBitsPerCell / 8) + PackedBits.SlackBytes];
    private readonly sbyte[] llrs = new sbyte[maxCells * Qam.MaxBitsPerCell];
    private uint expectedSeed;

    public void Encode(int bitsPerCell, uint seed, ReadOnlySpan<byte> block, Cells destination)
    {
        Span<byte> framed = message.AsSpan(0, block.Length + CheckBytes);
        block.CopyTo(framed);
        BinaryPrimitives.WriteUInt32LittleEndian(framed[block.Length..], CheckOf(block, seed));
        var code = LdpcCode.For(8 * framed.Length, bitsPerCell * destination.Length);
        encoder.Encode(code, framed, bits);

        // Whitening follows the code so that repeated bits do not make repeated cells.
        Scrambler.Apply(seed, bits.AsSpan(0, (code.CodedBits + 7) / 8));
        Qam.Map(bitsPerCell, bits, destination);
    }

    /// <summary>Converged means that the CRC holds.</summary>
    public LdpcOutcome Decode(int bitsPerCell, uint seed, Cells cells, ReadOnlySpan<float> snr, Span<byte> block)
    {
        Span<byte> framed = message.AsSpan(0, block.Length + CheckBytes);
        var code = LdpcCode.For(8 * framed.Length, bitsPerCell * cells.Length);
        Span<byte> flips = bits.AsSpan(0, (code.CodedBits + 7) / 8);
        flips.Clear();
        Scrambler.Apply(seed, flips);
        Qam.Demap(bitsPerCell, cells, snr, bits, llrs);
        expectedSeed = seed;
        LdpcOutcome outcome = decoder.Decode(code, llrs, framed, MaxIterations, this);
        framed[..block.Length].CopyTo(block);
        return outcome;
    }

    bool IMessageCheck.Accepts(ReadOnlySpan<byte> decoded) =>
        BinaryPrimitives.ReadUInt32LittleEndian(decoded[^CheckBytes..]) == CheckOf(decoded[..^CheckBytes], expectedSeed);

    // Never zero, because silence decodes to all zeros.
    private static uint CheckOf(ReadOnlySpan<byte> block, uint seed) => Math.Max(1, Crc32.HashToUInt32(block) ^ seed);
}
