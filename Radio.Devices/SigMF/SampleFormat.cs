using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Radio.Dsp;

namespace Radio.Devices.SigMF;

/// <summary>How a file stores one IQ sample.</summary>
/// <param name="Name">SigMF's name for it.</param>
/// <param name="SampleBytes">I and Q together.</param>
/// <param name="Aliases">Other tools' names for it, which also serve as file endings.</param>
internal sealed record SampleFormat(string Name, int SampleBytes, string[] Aliases)
{
    public const string Choices = "cf32_le, cf64_le, ci16_le, ci8 or cu8";

    public static SampleFormat Float32 { get; } = new("cf32_le", 8, ["cf32", "fc32", "cfile"]);

    public static SampleFormat Float64 { get; } = new("cf64_le", 16, ["cf64", "fc64"]);

    public static SampleFormat Signed16 { get; } = new("ci16_le", 4, ["ci16", "cs16", "sc16"]);

    public static SampleFormat Signed8 { get; } = new("ci8", 2, ["ci8_le", "cs8", "sc8"]);

    public static SampleFormat Unsigned8 { get; } = new("cu8", 2, ["cu8_le"]);

    public static SampleFormat? Find(string name) =>
        Array.Find([Float32, Float64, Signed16, Signed8, Unsigned8], format => format.IsCalled(name.Trim()));

    /// <summary>Integers are scaled so that full scale is 1.</summary>
    public void Decode(ReadOnlySpan<byte> bytes, Span<Complex32> destination)
    {
        Span<float> parts = MemoryMarshal.Cast<Complex32, float>(destination);
        if (this == Float32)
        {
            bytes.CopyTo(MemoryMarshal.AsBytes(parts));
        }
        else if (this == Float64)
        {
            TensorPrimitives.ConvertTruncating(MemoryMarshal.Cast<byte, double>(bytes), parts);
        }
        else if (this == Signed16)
        {
            ReadOnlySpan<short> values = MemoryMarshal.Cast<byte, short>(bytes);
            for (int i = 0; i < values.Length; i++)
            {
                parts[i] = values[i] / 32768f;
            }
        }
        else
        {
            bool signed = this == Signed8;
            for (int i = 0; i < bytes.Length; i++)
            {
                parts[i] = (signed ? (sbyte)bytes[i] : bytes[i] - 127.5f) / 128f;
            }
        }
    }

    private bool IsCalled(string name) => Aliases.Append(Name).Contains(name, StringComparer.OrdinalIgnoreCase);
}
