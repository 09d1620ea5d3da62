using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace Radio.Dsp;

/// <summary>Checks that are cheap enough for a kernel's entry.</summary>
internal static class Lengths
{
    /// <summary>
    /// Compiled ahead of time, <c>ThrowIfNotEqual</c> makes a virtual call to a comparer, which costs as much as a
    /// short kernel.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void RequireMultiple(int length, int multiple)
    {
        if (length % multiple != 0)
        {
            Throw(length, multiple);
        }
    }

    [DoesNotReturn]
    private static void Throw(int length, int multiple) =>
        throw new ArgumentOutOfRangeException(nameof(length), length, $"It must be a multiple of {multiple}.");
}
