using System.Buffers.Binary;
using System.IO.Hashing;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Radio.Dsp.Coding;

namespace Radio.Dsp.Lattice;

/// <summary>A node's work on a block: from its payload to levels, and from the sum to the other's payload.</summary>
internal sealed class NodeBlockCodec(int maxAxes)
{
    private const int Lanes = DigitPacker.Slack;

    private readonly DigitPacker _packer = new(maxAxes);
    private readonly DigitShaper _shaper = new(maxAxes);
    private readonly ReedSolomon _reedSolomon = new(maxAxes);
    private readonly LowestBits _ownBits = new(maxAxes), _sumBits = new(maxAxes);
    private readonly float[] _levels = new float[maxAxes + Lanes];
    private readonly byte[] _framed = new byte[maxAxes];
    private readonly byte[] _message = new byte[LdpcCode.MaxMessageBits / 8];
    private readonly int[] _ownDigits = new int[maxAxes + Lanes], _commonDigits = new int[maxAxes + Lanes];
    private readonly int[] _excessDigits = new int[maxAxes + Lanes], _otherDigits = new int[maxAxes + Lanes];

    [MethodImpl(Hot.Kernel)]
    public void Encode(
        in BlockLayout layout, LatticeSide side, uint seed, ReadOnlySpan<byte> payload, Cells destination)
    {
        ReadOnlySpan<int> bits = Label(layout, side, seed, payload);
        ReadOnlySpan<int> upper = _ownDigits;
        Span<float> levels = _levels;
        int first = 0;
        foreach (LevelGroup group in layout.Pattern)
        {
            Vector256<float> centre = Vector256.Create((group.Levels(side) - 1) / 2f);
            int end = first + (group.Axes * layout.Rows);
            for (int i = first; i < end; i += Lanes)
            {
                Vector256<int> level = (Simd.Load(upper, i) << 1) + Simd.Load(bits, i);
                Simd.Store(Vector256.ConvertToSingle(level) - centre, levels, i);
            }

            first = end;
        }

        AxisOrder.ToCells(levels, destination);
    }

    /// <summary>Takes this node's own block. <see cref="Recover"/> follows.</summary>
    public void Subtract(
        in BlockLayout layout,
        LatticeSide own,
        uint seed,
        ReadOnlySpan<byte> payload,
        ReadOnlySpan<byte> common,
        ReadOnlySpan<byte> excess)
    {
        ReadOnlySpan<int> bits = Label(layout, own, seed, payload);
        Unpack(layout, DigitKind.Common, common[layout.MessageBytes..], _commonDigits);
        if (own == LatticeSide.Weak)
        {
            Unpack(layout, DigitKind.Excess, excess, _excessDigits);
        }

        SubtractDigits(layout, own, bits, _sumBits.Encode(layout, common[..layout.MessageBytes]));

        // The code is linear, so the sum's message is the XOR of the two sides'.
        Span<byte> other = _message.AsSpan(0, layout.MessageBytes);
        TensorPrimitives.Xor(other, common[..other.Length], other);
    }

    /// <summary>Corrects and unpacks what <see cref="Subtract"/> left. Returns whether its CRC holds.</summary>
    public bool Recover(in BlockLayout layout, LatticeSide other, uint seed, Span<byte> payload)
    {
        int head = layout.HeadBytes(other);
        Span<byte> bytes = _framed.AsSpan(0, payload.Length + BlockLayout.CrcBytes);
        _message.AsSpan(0, head).CopyTo(bytes);
        _packer.Select(layout, (DigitKind)other);
        _packer.WordsFromDigits(_otherDigits);
        _reedSolomon.Correct(_packer.PaddedWords, Checks(layout, other));
        if (layout.Shaped)
        {
            _packer.DigitsFromWords(_otherDigits);
            _shaper.Unshape(layout, other, _otherDigits, _message.AsSpan(head), bytes[head..]);
        }
        else
        {
            _packer.BytesFromWords(bytes[head..]);
        }

        Scrambler.Apply(seed, bytes);
        bytes[..payload.Length].CopyTo(payload);
        return BinaryPrimitives.ReadUInt32LittleEndian(bytes[payload.Length..]) == (Crc32.HashToUInt32(payload) ^ seed);
    }

    /// <summary>Leaves this node's message and upper digits in their fields, and returns its lowest bits.</summary>
    private ReadOnlySpan<int> Label(in BlockLayout layout, LatticeSide side, uint seed, ReadOnlySpan<byte> payload)
    {
        Span<byte> bytes = _framed.AsSpan(0, payload.Length + BlockLayout.CrcBytes);
        payload.CopyTo(bytes);
        BinaryPrimitives.WriteUInt32LittleEndian(bytes[payload.Length..], Crc32.HashToUInt32(payload) ^ seed);
        Scrambler.Apply(seed, bytes);

        int head = layout.HeadBytes(side);
        bytes[..head].CopyTo(_message);
        if (layout.Shaped)
        {
            _shaper.Shape(layout, side, seed, bytes[head..], _ownDigits, _message.AsSpan(head));
            _packer.Select(layout, (DigitKind)side);
            _packer.WordsFromDigits(_ownDigits);
        }
        else
        {
            Unpack(layout, (DigitKind)side, bytes[head..], _ownDigits);
        }

        _reedSolomon.Protect(_packer.PaddedWords, Checks(layout, side));
        return _ownBits.Encode(layout, _message.AsSpan(0, layout.MessageBytes));
    }

    private Span<byte> Checks(in BlockLayout layout, LatticeSide side) =>
        _message.AsSpan((layout.MessageBytes - layout.CheckBytes(side))..layout.MessageBytes);

    private void Unpack(in BlockLayout layout, DigitKind kind, ReadOnlySpan<byte> bytes, Span<int> digits)
    {
        _packer.Select(layout, kind);
        _packer.WordsFromBytes(bytes);
        _packer.DigitsFromWords(digits);
    }

    /// <summary>
    /// Other = sum - own - carry, modulo what the relay sent.
    /// The lowest bits carry when this node's is 1 and the sum's is 0.
    /// </summary>
    [MethodImpl(Hot.Kernel)]
    private void SubtractDigits(
        in BlockLayout layout, LatticeSide own, ReadOnlySpan<int> ownLowest, ReadOnlySpan<int> sumLowest)
    {
        ReadOnlySpan<int> common = _commonDigits, excess = _excessDigits, mine = _ownDigits;
        Span<int> theirs = _otherDigits;
        bool weak = own == LatticeSide.Weak;
        int first = 0;
        foreach (LevelGroup group in layout.Pattern)
        {
            int modulus = group.Radix(weak ? DigitKind.Strong : DigitKind.Common);
            int excessWeight = weak ? group.Radix(DigitKind.Common) : 0;
            Divisor divisor = new(modulus);
            Vector256<int> keepPositive = Vector256.Create(modulus * LatticeFormat.MaxStrongLevels);
            Vector256<int> largest = Vector256.Create(group.Radix(weak ? DigitKind.Strong : DigitKind.Weak) - 1);
            int end = first + (group.Axes * layout.Rows);
            for (int i = first; i < end; i += Lanes)
            {
                Vector256<int> excessPart = Vector256.Create(excess.Slice(i, Lanes)) * excessWeight;
                Vector256<int> sum = Vector256.Create(common.Slice(i, Lanes)) + excessPart;
                Vector256<int> ownBit = Vector256.Create(ownLowest.Slice(i, Lanes));
                Vector256<int> carry = Vector256.AndNot(ownBit, Vector256.Create(sumLowest.Slice(i, Lanes)));
                Vector256<int> ownDigit = Vector256.Create(mine.Slice(i, Lanes));
                Vector256<int> digit = divisor.Remainder(sum + keepPositive - ownDigit - carry);
                Vector256.Min(digit, largest).CopyTo(theirs.Slice(i, Lanes));
            }

            first = end;
        }
    }
}
