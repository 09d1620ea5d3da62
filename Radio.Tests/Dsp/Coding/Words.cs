using System.Collections;
using Radio.Dsp.Coding;

namespace Radio.Tests.Dsp.Coding;

/// <summary>Messages and codewords in the plain forms that tests compare.</summary>
internal static class Words
{
    public static readonly int[] LiftingFactors = [2, 3, 5, 7, 9, 11, 13, 15];

    public static byte[] RandomBytes(int count, Random random)
    {
        byte[] bytes = new byte[count];
        random.NextBytes(bytes);
        return bytes;
    }

    public static bool[] Bits(byte[] bytes) => [.. new BitArray(bytes).Cast<bool>()];

    public static bool[] Encode(LdpcCode code, byte[] message)
    {
        byte[] coded = new byte[(code.CodedBits + 7) / 8];
        new LdpcEncoder().Encode(code, message, coded);
        return Bits(coded)[..code.CodedBits];
    }

    /// <summary>The code of every lifting of both graphs, with all its parity and as long a message as fits.</summary>
    public static IEnumerable<LdpcCode> AllLiftings() =>
        from graph in new[] { BaseGraph.One, BaseGraph.Two }
        from a in LiftingFactors
        from z in Enumerable.Range(0, 8).Select(j => a << j)
        where z <= 384
        let messageBits = graph.MessageColumns * z / 8 * 8
        select new LdpcCode(graph, z, messageBits, messageBits + ((graph.Rows - 2) * z));
}
