using System.Runtime.CompilerServices;

namespace Radio.Dsp;

/// <summary>A run of complex cells, held as two planes so that kernels load whole vectors of each part.</summary>
internal readonly struct Cells(float[] re, float[] im, int start, int length)
{
    public Cells(int length)
        : this(new float[length], new float[length], 0, length)
    {
    }

    public int Length => length;

    public Span<float> Re => re.AsSpan(start, length);

    public Span<float> Im => im.AsSpan(start, length);

    public Complex32 this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(re[start + index], im[start + index]);
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set => (re[start + index], im[start + index]) = (value.Re, value.Im);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Cells Slice(int first, int count) => new(re, im, start + first, count);

    public void Clear()
    {
        Re.Clear();
        Im.Clear();
    }

    public void CopyTo(Cells destination)
    {
        Re.CopyTo(destination.Re);
        Im.CopyTo(destination.Im);
    }
}
