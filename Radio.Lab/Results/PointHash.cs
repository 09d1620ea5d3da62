using System.Buffers.Binary;
using System.IO.Hashing;
using Radio.Theory;

namespace Radio.Lab.Results;

/// <summary>A number that looks random, but is the same for the same inputs on every machine.</summary>
internal static class PointHash
{
    public static ulong Of(long seed, Gains gains) =>
        Of(seed, gains.H1Db, gains.H2Db, gains.H3Db, gains.H4Db,
            gains.H5Db ?? double.MinValue, gains.H6Db ?? double.MinValue);

    public static ulong Of(long seed, params ReadOnlySpan<double> values)
    {
        Span<byte> bytes = stackalloc byte[sizeof(double) * values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            BinaryPrimitives.WriteDoubleLittleEndian(bytes[(sizeof(double) * i)..], values[i]);
        }

        return XxHash64.HashToUInt64(bytes, seed);
    }
}
