using System.Globalization;
using Radio.Dsp;
using Radio.Dsp.Coding;
using Radio.Tests.Support;

namespace Radio.Tests.Dsp.Coding;

public class LdpcEncoderTests
{
    [SkippableFact]
    public void MatchesTheReferenceVectors()
    {
        string[][] rows = Rows("nr-ldpc-vectors.csv");
        Assert.NotEmpty(rows);
        foreach (string[] row in rows)
        {
            int z = int.Parse(row[1], CultureInfo.InvariantCulture);
            byte[] message = Mirrored(row[2]);
            bool[] sent = Words.Bits(Mirrored(row[3]))[(2 * z)..];
            var code = new LdpcCode(row[0] == "1" ? BaseGraph.One : BaseGraph.Two, z, 8 * message.Length, sent.Length);
            Assert.Equal(sent, Words.Encode(code, message));
        }
    }

    [SkippableFact]
    public void EveryLiftingSatisfiesTheStandardsChecks()
    {
        int[][] first = Numbers("nr-ldpc-bg1.csv"), second = Numbers("nr-ldpc-bg2.csv");
        var random = new Random(1);
        Assert.Equal(2 * 51, Words.AllLiftings().Count());
        foreach (LdpcCode code in Words.AllLiftings())
        {
            int z = code.Lifting, set = Array.FindLastIndex(Words.LiftingFactors, a => z % a == 0 && int.IsPow2(z / a));
            byte[] message = Words.RandomBytes(code.MessageBits / 8, random);
            bool[] filler = new bool[(code.Graph.MessageColumns * z) - code.MessageBits];
            bool[] parity = Words.Encode(code, message)[(code.MessageBits - (2 * z))..];
            bool[] word = [.. Words.Bits(message), .. filler, .. parity];
            bool[] checks = new bool[code.Graph.Rows * z];
            foreach (int[] entry in code.Graph == BaseGraph.One ? first : second)
            {
                for (int k = 0; k < z; k++)
                {
                    checks[(entry[0] * z) + k] ^= word[(entry[1] * z) + ((k + entry[2 + set]) % z)];
                }
            }

            Assert.DoesNotContain(true, checks);
        }
    }

    [Fact]
    public void ShorteningPuncturingAndRepetitionCutTheFullCodeword()
    {
        var used = new LdpcEncoder();
        var random = new Random(2);
        for (int trial = 0; trial < 80; trial++)
        {
            int bytes = random.Next(5, trial % 2 == 0 ? 100 : 1057);
            var code = LdpcCode.For(8 * bytes, random.Next(8 * bytes, 72 * bytes));
            int z = code.Lifting, padded = code.Graph.MessageColumns * z / 8 * 8;
            byte[] message = Words.RandomBytes(bytes, random);
            var full = new LdpcCode(code.Graph, z, padded, padded + ((code.Graph.Rows - 2) * z));
            bool[] whole = Words.Encode(full, [.. message, .. new byte[(padded / 8) - bytes]]);
            bool[] turn = [.. Words.Bits(message)[(2 * z)..], .. whole[(padded - (2 * z))..]];

            byte[] coded = Words.RandomBytes((code.CodedBits + 7) / 8, random);
            used.Encode(code, message, coded);
            bool[] sent = Words.Bits(coded);
            IEnumerable<bool> expected = sent.Select((_, i) => i < code.CodedBits && turn[i % turn.Length]);
            Assert.True(expected.SequenceEqual(sent), $"{code.MessageBits} bits in {code.CodedBits}");
        }
    }

    [Fact]
    public void RefusesLengthsThatDoNotFit()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => LdpcCode.For(32, 100));
        Assert.Throws<ArgumentOutOfRangeException>(() => LdpcCode.For(44, 100));
        Assert.Throws<ArgumentOutOfRangeException>(() => LdpcCode.For(8456, 20_000));
        Assert.Throws<ArgumentOutOfRangeException>(() => LdpcCode.For(80, 79));

        var encoder = new LdpcEncoder();
        var code = LdpcCode.For(80, 161);
        Assert.ThrowsAny<ArgumentException>(() => encoder.Encode(default, [], []));
        Assert.ThrowsAny<ArgumentException>(() => encoder.Encode(code, new byte[9], new byte[21]));
        Assert.ThrowsAny<ArgumentException>(() => encoder.Encode(code, new byte[10], new byte[20]));
    }

    private static string[][] Rows(string name) =>
        [.. File.ReadLines(SharedFiles.Require($"reference/{name}")).Skip(1).Select(line => line.Split(','))];

    private static int[][] Numbers(string name) => [.. Rows(name).Select(row => Array.ConvertAll(row, int.Parse))];

    // The reference puts a byte's most significant bit first.
    private static byte[] Mirrored(string hex) => Array.ConvertAll(Convert.FromHexString(hex), Mirror);

    private static byte Mirror(byte value) => (byte)Enumerable.Range(0, 8).Sum(i => ((value >> i) & 1) << (7 - i));
}
