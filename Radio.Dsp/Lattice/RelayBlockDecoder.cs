using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Radio.Dsp.Coding;

namespace Radio.Dsp.Lattice;

/// <summary>The relay's work on one block: decodes the sum's parity, then slices its upper digits.</summary>
internal sealed class RelayBlockDecoder(int maxAxes)
{
    /// <summary>Bounds a block's time. <see cref="LatticeThresholds"/> was measured with this limit.</summary>
    private const int MaxIterations = 30;

    private const int Lanes = DigitPacker.Slack;

    private readonly LdpcDecoder _decoder = new();
    private readonly LowestBits _parities = new(maxAxes);
    private readonly DigitPacker _packer = new(maxAxes);
    private readonly sbyte[] _llrs = new sbyte[maxAxes];
    private readonly float[] _values = new float[maxAxes + Lanes];
    private readonly int[] _entries = new int[maxAxes + Lanes];
    private readonly int[] _commonDigits = new int[maxAxes + Lanes], _excessDigits = new int[maxAxes + Lanes];

    /// <summary>Returns whether the LDPC decoder converged. The bytes are its best guess either way.</summary>
    public bool Decode(
        in BlockLayout layout, ReadOnlySpan<ParityTable> tables, Cells sum, Span<byte> common, Span<byte> excess)
    {
        Span<byte> message = common[..layout.MessageBytes];
        Demap(layout, tables, sum);
        bool converged = _decoder.Decode(layout.Code, _llrs, message, MaxIterations).Converged;
        Slice(layout, _parities.Encode(layout, message));
        Pack(layout, DigitKind.Common, _commonDigits, common[message.Length..]);
        Pack(layout, DigitKind.Excess, _excessDigits, excess);
        return converged;
    }

    [MethodImpl(Hot.Kernel)]
    private void Demap(in BlockLayout layout, ReadOnlySpan<ParityTable> tables, Cells sum)
    {
        AxisOrder.FromCells(sum, _values);
        ReadOnlySpan<float> values = _values;
        Span<int> entries = _entries;
        for (int g = 0, first = 0; g < LevelPattern.Groups; g++)
        {
            LevelGroup group = layout.Pattern[g];
            int count = group.Axes * layout.Rows;
            Vector256<float> centre = Vector256.Create((float)(ParityTable.Entries(group) / 2));
            Vector256<float> last = Vector256.Create(ParityTable.Entries(group) - 1f);
            for (int i = first; i < first + count; i += Lanes)
            {
                // Written so that NaN becomes 0.
                Vector256<float> place = (Simd.Load(values, i) * ParityTable.StepsPerLevel) + centre;
                place &= Vector256.GreaterThan(place, Vector256<float>.Zero);
                Simd.Store(Simd.Truncate(Simd.Min(place, last)), entries, i);
            }

            tables[g].Look(entries.Slice(first, count), _llrs.AsSpan(first, count));
            first += count;
        }
    }

    /// <summary>
    /// With the parity known, possible sums lie twice as far apart.
    /// The nearest is 2·upper + parity, with upper = floor((y - parity + 1)/2).
    /// </summary>
    [MethodImpl(Hot.Kernel)]
    private void Slice(in BlockLayout layout, ReadOnlySpan<int> lowest)
    {
        ReadOnlySpan<int> received = _entries;
        Span<int> common = _commonDigits, excess = _excessDigits;
        int first = 0;
        foreach (LevelGroup group in layout.Pattern)
        {
            Divisor commonRadix = new(group.Radix(DigitKind.Common)), excessRadix = new(group.Radix(DigitKind.Excess));
            Vector256<int> largest = Vector256.Create(group.LargestSum / 2);
            Vector256<int> offset = Vector256.Create(1 - ParityTable.MarginLevels);
            int end = first + (group.Axes * layout.Rows);
            for (int i = first; i < end; i += Lanes)
            {
                Vector256<int> parity = Vector256.Create(lowest.Slice(i, Lanes));
                Vector256<int> level = Vector256.Create(received.Slice(i, Lanes)) >> ParityTable.StepBits;
                Vector256<int> upper = (level + offset - parity) >> 1;
                upper = Vector256.Min(Vector256.Max(upper, Vector256<int>.Zero), largest - parity);
                commonRadix.Remainder(upper).CopyTo(common.Slice(i, Lanes));
                excessRadix.Remainder(commonRadix.Quotient(upper)).CopyTo(excess.Slice(i, Lanes));
            }

            first = end;
        }
    }

    private void Pack(in BlockLayout layout, DigitKind kind, ReadOnlySpan<int> digits, Span<byte> bytes)
    {
        _packer.Select(layout, kind);
        _packer.WordsFromDigits(digits);
        _packer.BytesFromWords(bytes);
    }
}
