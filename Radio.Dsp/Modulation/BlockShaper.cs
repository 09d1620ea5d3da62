using System.Runtime.CompilerServices;
using Radio.Dsp.Coding;

namespace Radio.Dsp.Modulation;

/// <summary>
/// Turns a block into an LDPC message whose first sent bits are the shaped levels' planes, and back. The block is
/// whitened, its first bits are matched, and the rest fill the message around the planes. For one thread at a time.
/// </summary>
internal sealed unsafe class BlockShaper
{
    private const int BufferBytes = (LdpcCode.MaxMessageBits / 8) + PackedBits.SlackBytes;

    private readonly byte[] _whitened = new byte[BufferBytes];
    private readonly byte[] _symbols = new byte[BufferBytes];
    private readonly byte[] _plane = new byte[BufferBytes];

    /// <summary>The message needs <see cref="PackedBits.SlackBytes"/> to spare, and may overlay the block.</summary>
    public void Shape(Alphabet alphabet, in LdpcCode code, uint seed, ReadOnlySpan<byte> block, Span<byte> message)
    {
        var layout = new Layout(alphabet, code);
        Span<byte> padded = _whitened.AsSpan(0, block.Length + (2 * sizeof(ulong)));
        padded.Clear();
        block.CopyTo(padded);
        Scrambler.Apply(~seed, padded);
        AmplitudeMatcher.For(layout.Levels).Match(padded, layout.MatchedBits, _symbols.AsSpan(0, layout.Symbols));
        fixed (byte* source = _whitened, matched = _symbols, bits = _plane, destination = message[..BufferBytes])
        {
            int from = layout.MatchedBits, to = 0;
            for (int level = 0; level < layout.Levels; level++)
            {
                int start = layout.StartOf(level);
                PackedBits.Append(source, from, destination, to, start - to);
                if (layout.Levels == 2)
                {
                    GatherNibbles((ulong*)matched, level, (uint*)bits, layout.Symbols);
                }

                PackedBits.Append(layout.Levels == 2 ? bits : matched, 0, destination, start, layout.Axes);
                from += start - to;
                to = start + layout.Axes;
            }

            PackedBits.Append(source, from, destination, to, code.MessageBits - to);
        }
    }

    /// <summary>Undoes <see cref="Shape"/>. Any message gives some bytes, which last until the next call.</summary>
    public ReadOnlySpan<byte> Unshape(
        Alphabet alphabet, in LdpcCode code, uint seed, ReadOnlySpan<byte> message, int blockBytes)
    {
        var layout = new Layout(alphabet, code);
        fixed (byte* source = message[..BufferBytes], matched = _symbols, destination = _whitened)
        {
            if (layout.Levels == 2)
            {
                MergeNibbles(source, layout.StartOf(0), layout.StartOf(1), (ulong*)matched, layout.Symbols);
            }
            else
            {
                PackedBits.Append(source, layout.StartOf(0), matched, 0, layout.Axes);
            }

            var matcher = AmplitudeMatcher.For(layout.Levels);
            matcher.Dematch(_symbols.AsSpan(0, layout.Symbols), _whitened, layout.MatchedBits);
            int from = 0, to = layout.MatchedBits;
            for (int level = 0; level < layout.Levels; level++)
            {
                int start = layout.StartOf(level);
                PackedBits.Append(source, from, destination, to, start - from);
                to += start - from;
                from = start + layout.Axes;
            }

            PackedBits.Append(source, from, destination, to, code.MessageBits - from);
        }

        Span<byte> block = _whitened.AsSpan(0, blockBytes);
        Scrambler.Apply(~seed, block);
        return block;
    }

    [MethodImpl(Hot.Kernel)]
    private static void GatherNibbles(ulong* symbols, int level, uint* plane, int count)
    {
        for (int i = 0; 8 * i < count; i++)
        {
            ulong bits = (symbols[i] >> (4 * level)) & 0x0F0F0F0F0F0F0F0F;
            bits = (bits | (bits >> 4)) & 0x00FF00FF00FF00FF;
            bits = (bits | (bits >> 8)) & 0x0000FFFF0000FFFF;
            plane[i] = (uint)(bits | (bits >> 16));
        }
    }

    [MethodImpl(Hot.Kernel)]
    private static void MergeNibbles(byte* message, int low, int high, ulong* symbols, int count)
    {
        for (int i = 0; 8 * i < count; i++)
        {
            ulong lowNibbles = Spread((uint)PackedBits.Read(message, low + (32 * i)));
            ulong highNibbles = Spread((uint)PackedBits.Read(message, high + (32 * i)));
            symbols[i] = lowNibbles | (highNibbles << 4);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Spread(ulong nibbles)
    {
        nibbles = (nibbles | (nibbles << 16)) & 0x0000FFFF0000FFFF;
        nibbles = (nibbles | (nibbles << 8)) & 0x00FF00FF00FF00FF;
        return (nibbles | (nibbles << 4)) & 0x0F0F0F0F0F0F0F0F;
    }

    private readonly struct Layout(Alphabet alphabet, LdpcCode code)
    {
        private readonly int _cells = code.CodedBits / alphabet.BitsPerCell;

        public int Levels => alphabet.ShapedLevels;

        public int Symbols => _cells * Levels / 4;

        /// <summary>The axes in whole symbols. The few left over stay uniform.</summary>
        public int Axes => 8 * Symbols / Levels;

        public int MatchedBits => (8 * Symbols) - Alphabet.RedundantBits(alphabet.Shaping, _cells);

        public int StartOf(int level) => code.MessageBits - code.SentMessageBits + (2 * _cells * level);
    }
}
