using System.Runtime.InteropServices;

namespace Radio.Benchmarks.Yardsticks;

/// <summary>A benchmark's category names the native library that it needs. Without that it is left out.</summary>
internal static class Installed
{
    public static bool Has(string library) => NativeLibrary.TryLoad(library, out _);
}
