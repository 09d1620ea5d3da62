using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Radio.Dsp.Quantisation;

/// <summary>Entropy coding of the trellis's symbols by four interleaved rANS coders that share one stream.</summary>
/// <remarks>The stream is the four final states, 5 bytes each, and then 16-bit words, all little-endian.</remarks>
internal sealed unsafe class IndexCoder(int mostSymbols)
{
    public const int StateBytes = Coders * BytesPerState;

    private const int Coders = 4;
    private const int BytesPerState = 5;
    private const int LowestStateBits = 24;
    private const long LowestState = 1L << LowestStateBits;
    private const int Precision = IndexModel.ProbabilityBits;

    private readonly Entry[] _entries = new Entry[2 * IndexModel.SymbolsPerSet];
    private readonly byte[] _symbolOfSlot = new byte[2 << Precision];

    // A symbol moves at most one word, so that no stream, however damaged, leads outside this buffer.
    private readonly byte[] _words = new byte[2 * (mostSymbols + 1)];
    private int _rateIndex;

    /// <summary>Returns false, and writes nothing, if the stream does not fit.</summary>
    public bool TryEncode(ReadOnlySpan<int> symbols, IndexModel model, Span<byte> destination)
    {
        Prepare(model);
        Span<long> states = [LowestState, LowestState, LowestState, LowestState];
        ReadOnlySpan<byte> written = _words.AsSpan(Push(symbols, states));
        if (StateBytes + written.Length > destination.Length)
        {
            return false;
        }

        for (int i = 0; i < StateBytes; i++)
        {
            destination[i] = (byte)(states[i / BytesPerState] >> (8 * (i % BytesPerState)));
        }

        written.CopyTo(destination[StateBytes..]);
        return true;
    }

    /// <summary>Returns false if the stream is short, or does not lead back to the encoder's first states.</summary>
    public bool TryDecode(ReadOnlySpan<byte> source, IndexModel model, Span<float> indices)
    {
        Prepare(model);
        Span<long> states = [0, 0, 0, 0];
        for (int i = 0; i < StateBytes; i++)
        {
            states[i / BytesPerState] |= (long)source[i] << (8 * (i % BytesPerState));
        }

        int available = Math.Min(source.Length - StateBytes, _words.Length);
        source.Slice(StateBytes, available).CopyTo(_words);
        return Pop(states, indices) <= available && !states.ContainsAnyExcept(LowestState);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ushort LittleEndian(ushort word) =>
        BitConverter.IsLittleEndian ? word : BinaryPrimitives.ReverseEndianness(word);

    /// <summary>Takes one symbol out of a coder's state, and moves its lane's path through the trellis on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long PopOne(long x, int* path, byte* slots, Entry* table, float* index)
    {
        long set = *path & 1, slot = x & ((1 << Precision) - 1);
        Entry* entry = table + (set * IndexModel.SymbolsPerSet) + slots[(set << Precision) + slot];
        *path = (*path >> 1) ^ entry->Feedback;
        *index = entry->Index;
        return (entry->Frequency * (x >> Precision)) + slot - entry->Start;
    }

    /// <summary>Moves a word into a state that has run low. A branch would be mispredicted for most words.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Refill(long x, ref ushort* next)
    {
        long empty = (x - LowestState) >> 63;
        x = (x << ((int)empty & 16)) | (LittleEndian(*next) & empty);
        next -= empty;
        return x;
    }

    /// <summary>Fills the buffer from its end, and returns where the words begin.</summary>
    [MethodImpl(Hot.Kernel)]
    private int Push(ReadOnlySpan<int> symbols, Span<long> states)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(symbols.Length, _words.Length / 2);
        Entry[] table = _entries;
        fixed (byte* buffer = _words)
        fixed (long* state = states)
        {
            ushort* next = (ushort*)(buffer + _words.Length);
            for (int i = symbols.Length - 1; i >= 0; i--)
            {
                ref Entry entry = ref table[symbols[i]];
                long x = state[i & (Coders - 1)], frequency = entry.Frequency;

                // All ones if a word must go. A branch here would be mispredicted for most words.
                long full = ((frequency << (LowestStateBits + 16 - Precision)) - 1 - x) >> 63;
                next[-1] = LittleEndian((ushort)x);
                next += full;
                x >>= (int)full & 16;
                long quotient = (long)((ulong)x / (ulong)frequency);
                state[i & (Coders - 1)] = x + entry.Start + (quotient * ((1 << Precision) - frequency));
            }

            return (int)((byte*)next - buffer);
        }
    }

    /// <summary>Returns how many bytes of the buffer were used.</summary>
    [MethodImpl(Hot.Kernel)]
    private int Pop(Span<long> states, Span<float> indices)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(indices.Length, _words.Length / 2);
        Lengths.RequireMultiple(indices.Length, Trellis.Lanes);
        int* paths = stackalloc int[Trellis.Lanes];
        long x0 = states[0], x1 = states[1], x2 = states[2], x3 = states[3];
        fixed (byte* buffer = _words, slots = _symbolOfSlot)
        fixed (float* destination = indices)
        fixed (Entry* table = _entries)
        {
            ushort* next = (ushort*)buffer;
            for (int i = 0; i < indices.Length; i += Coders)
            {
                int* path = paths + (i & (Trellis.Lanes - 1));
                float* index = destination + i;
                x0 = Refill(PopOne(x0, path, slots, table, index), ref next);
                x1 = Refill(PopOne(x1, path + 1, slots, table, index + 1), ref next);
                x2 = Refill(PopOne(x2, path + 2, slots, table, index + 2), ref next);
                x3 = Refill(PopOne(x3, path + 3, slots, table, index + 3), ref next);
            }

            (states[0], states[1], states[2], states[3]) = (x0, x1, x2, x3);
            return (int)((byte*)next - buffer);
        }
    }

    private void Prepare(IndexModel model)
    {
        if (_rateIndex == model.RateIndex)
        {
            return;
        }

        _rateIndex = model.RateIndex;
        for (int symbol = 0, slot = 0; symbol < _entries.Length; symbol++)
        {
            int frequency = model.Frequencies[symbol];
            int start = slot % (1 << Precision);
            _entries[symbol] = new(frequency, start, Trellis.Feedback(symbol), IndexModel.Index(symbol));
            _symbolOfSlot.AsSpan(slot, frequency).Fill((byte)symbol);
            slot += frequency;
        }
    }

    private readonly record struct Entry(int Frequency, int Start, int Feedback, float Index);
}
