using System.Runtime.InteropServices;
using Radio.Hosting;

namespace Radio.Benchmarks.Yardsticks;

/// <summary>A measured, single-precision, out-of-place FFTW plan. FFTW is GPL: a yardstick, not a dependency.</summary>
internal sealed unsafe partial class Fftw : IDisposable
{
    public const string Library = "libfftw3f.so.3";

    private readonly float* _data;
    private readonly nint _plan;

    public Fftw(int size)
    {
        _data = (float*)NativeMemory.AlignedAlloc((nuint)(4 * size * sizeof(float)), 64);
        _plan = Plan(size, _data, _data + (2 * size), sign: -1, flags: 0);
        new Span<float>(_data, 2 * size).Fill(1);
    }

    public void Forward() => Execute(_plan);

    public void Dispose()
    {
        Destroy(_plan);
        NativeMemory.AlignedFree(_data);
    }

    [LibraryImport(Library, EntryPoint = "fftwf_plan_dft_1d")]
    private static partial nint Plan(int size, float* input, float* output, int sign, uint flags);

    [LibraryImport(Library, EntryPoint = "fftwf_execute")]
    [SuppressGCTransition]
    private static partial void Execute(nint plan);

    [LibraryImport(Library, EntryPoint = "fftwf_destroy_plan")]
    private static partial void Destroy(nint plan);
}
