using System.Buffers.Binary;
using System.IO.Hashing;
using Radio.Dsp.Coding;

namespace Radio.Dsp.Modulation;

/// <summary>One block's way from bytes to cells and back: CRC-32, shaping, LDPC, whitening, QAM. For one thread at a time.</summary>
internal sealed class BlockCodec(int maxCells) : IMessageCheck
{
    public const int CheckBytes = 4;
    public const int MaxIterations = 30;

    private readonly LdpcEncoder _encoder = new();
    private readonly LdpcDecoder _decoder = new();
    private readonly BlockShaper _shaper = new();
    private readonly byte[] _message = new byte[(LdpcCode.MaxMessageBits / 8) + PackedBits.SlackBytes];
    private readonly byte[] _bits = new byte[(maxCells * Qam.MaxBitsPerCell / 8) + PackedBits.SlackBytes];
    private readonly sbyte[] _llrs = new sbyte[maxCells * Qam.MaxBitsPerCell];
    private readonly byte[] _guess = new byte[LayerFormat.MaxBlockBytes];
    private (Alphabet Alphabet, LdpcCode Code, uint Seed, int Bytes) _inHand;

    public void Encode(Alphabet alphabet, uint seed, ReadOnlySpan<byte> block, Cells destination)
    {
        LdpcCode code = CodeFor(alphabet, block.Length, destination.Length);
        Span<byte> framed = _message.AsSpan(0, block.Length + CheckBytes);
        block.CopyTo(framed);
        BinaryPrimitives.WriteUInt32LittleEndian(framed[block.Length..], CheckOf(block, seed));
        if (alphabet.Shaping > 0)
        {
            _shaper.Shape(alphabet, code, seed, framed, _message);
        }

        _encoder.Encode(code, _message.AsSpan(0, code.MessageBits / 8), _bits);
        Whiten(alphabet, seed, destination.Length);
        Qam.Map(alphabet, _bits, destination);
    }

    /// <summary>Converged means that the CRC holds.</summary>
    public LdpcOutcome Decode(Alphabet alphabet, uint seed, Cells cells, ReadOnlySpan<float> snr, Span<byte> block)
    {
        LdpcCode code = CodeFor(alphabet, block.Length, cells.Length);
        _bits.AsSpan(0, (code.CodedBits + 7) / 8).Clear();
        Whiten(alphabet, seed, cells.Length);
        Qam.Demap(alphabet, cells, snr, _bits, _llrs);
        _inHand = (alphabet, code, seed, block.Length);
        LdpcOutcome outcome = _decoder.Decode(code, _llrs, _message.AsSpan(0, code.MessageBits / 8), MaxIterations, this);
        _guess.AsSpan(0, block.Length).CopyTo(block);
        return outcome;
    }

    /// <summary>Keeps the block that it checks, because the decoder's last act is to check its best guess.</summary>
    bool IMessageCheck.Accepts(ReadOnlySpan<byte> decoded)
    {
        (Alphabet alphabet, LdpcCode code, uint seed, int bytes) = _inHand;
        ReadOnlySpan<byte> framed = alphabet.Shaping > 0 ? _shaper.Unshape(alphabet, code, seed, _message, bytes + CheckBytes) : decoded;
        framed[..bytes].CopyTo(_guess);
        return BinaryPrimitives.ReadUInt32LittleEndian(framed[bytes..]) == CheckOf(framed[..bytes], seed);
    }

    private static LdpcCode CodeFor(Alphabet alphabet, int blockBytes, int cells) =>
        LdpcCode.For(Alphabet.MessageBits(alphabet.Shaping, blockBytes, cells), alphabet.BitsPerCell * cells);

    // Never zero, because silence decodes to all zeros.
    private static uint CheckOf(ReadOnlySpan<byte> block, uint seed) => Math.Max(1, Crc32.HashToUInt32(block) ^ seed);

    /// <summary>Whitening follows the code so that repeated bits do not make repeated cells. It spares the shaped planes.</summary>
    private void Whiten(Alphabet alphabet, uint seed, int cells)
    {
        int first = ((2 * cells * alphabet.ShapedLevels) + 7) / 8, end = ((cells * alphabet.BitsPerCell) + 7) / 8;
        Scrambler.Apply(seed, _bits.AsSpan(first..end));
    }
}
