using System.Runtime.CompilerServices;

namespace Radio.Dsp;

/// <summary>How the per-sample and per-bit kernels are compiled: <c>[MethodImpl(Hot.Kernel)]</c>.</summary>
internal static class Hot
{
#if AHEAD_OF_TIME
    /// <summary>Like everything else, when the tool is published, so that no frame waits for the compiler.</summary>
    public const MethodImplOptions Kernel = 0;
#else
    /// <summary>Fully optimised at the first call, instead of running slowly until the runtime notices them.</summary>
    public const MethodImplOptions Kernel = MethodImplOptions.AggressiveOptimization;
#endif
}
