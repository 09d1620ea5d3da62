using System.IO.Hashing;
using Radio.Dsp.Coding;

namespace Radio.Tests.Dsp.Coding;

/// <summary>
/// Values of 3GPP TS 38.212 that need no reference file. The codewords come from Gaussian elimination on the standard's
/// whole parity-check matrix, in a program that shares no code with ours and reproduces srsRAN's vectors.
/// </summary>
public class LdpcStandardTests
{
    /// <summary>The largest lifting of each set of table 5.3.2-1. These leave every shift as it is printed.</summary>
    private static readonly int[] LargestLiftings = [256, 384, 320, 224, 288, 352, 208, 240];

    [Theory]
    [InlineData(1, 0, 0, new[] { 250, 307, 73, 223, 211, 294, 0, 135 })]
    [InlineData(1, 45, 10, new[] { 167, 15, 126, 29, 144, 235, 153, 93 })]
    [InlineData(2, 0, 0, new[] { 9, 174, 0, 72, 3, 156, 143, 145 })]
    [InlineData(2, 41, 11, new[] { 118, 60, 55, 81, 19, 8, 167, 230 })]
    public void TheFirstAndLastShiftsAreThoseOfTheTables(int graph, int row, int column, int[] shifts)
    {
        int ShiftAt(int lifting) => Graph(graph).Lift(lifting)[row].Single(edge => edge.Column == column).Shift;

        Assert.Equal(shifts, LargestLiftings.Select(ShiftAt));
    }

    // Section 7.2.2 picks the graph, and 5.2.2 the least lifting Z with K_b·Z at or above the message's length.
    [Theory]
    [InlineData(8448, 25_344, 1, 384)]
    [InlineData(3848, 7696, 1, 176)]
    [InlineData(1000, 1400, 1, 48)]
    [InlineData(296, 320, 1, 14)]
    [InlineData(288, 320, 2, 36)]
    [InlineData(1000, 1500, 2, 104)]
    [InlineData(648, 1296, 2, 72)]
    [InlineData(640, 1280, 2, 72)]
    [InlineData(560, 1120, 2, 72)]
    [InlineData(192, 384, 2, 32)]
    [InlineData(40, 120, 2, 7)]
    public void TheGraphAndLiftingFollowFromTheLengths(int messageBits, int codedBits, int graph, int lifting)
    {
        var code = LdpcCode.For(messageBits, codedBits);

        Assert.Same(Graph(graph), code.Graph);
        Assert.Equal(lifting, code.Lifting);
    }

    [Fact]
    public void AShortenedCodewordSkipsThePuncturedAndFillerBits()
    {
        byte[] coded = new byte[24];
        new LdpcEncoder().Encode(LdpcCode.For(messageBits: 64, codedBits: 192), "RelaySdr"u8, coded);

        Assert.Equal("85E54D91C9CD886D1D187C807A8D48DCA3CA95182E2553CB", Convert.ToHexString(coded));
    }

    // Between them these codewords depend on every entry of both tables.
    [Theory]
    [InlineData(1, 256, 0x5D6FA1BAu)]
    [InlineData(1, 384, 0x65910A68u)]
    [InlineData(1, 320, 0x0AB6BD44u)]
    [InlineData(1, 224, 0x4F9C683Au)]
    [InlineData(1, 288, 0xDB6EB3B4u)]
    [InlineData(1, 352, 0x5BF16902u)]
    [InlineData(1, 208, 0xD4A225B7u)]
    [InlineData(1, 240, 0x7773FE84u)]
    [InlineData(2, 256, 0xE45C4CA7u)]
    [InlineData(2, 384, 0xB6E7AC32u)]
    [InlineData(2, 320, 0xBB44EA32u)]
    [InlineData(2, 224, 0x97EF5613u)]
    [InlineData(2, 288, 0x252D2FCEu)]
    [InlineData(2, 352, 0x98EF3FF5u)]
    [InlineData(2, 208, 0x961257DFu)]
    [InlineData(2, 240, 0xE6A2C394u)]
    public void AWholeCodewordOfEachSetHasItsKnownCrc(int graph, int lifting, uint crc)
    {
        int messageBits = (graph == 1 ? 22 : 10) * lifting;
        int codedBits = (graph == 1 ? 66 : 50) * lifting;
        byte[] message = [.. Enumerable.Range(0, messageBits / 8).Select(i => (byte)(((i * i) + 1) % 251))];
        byte[] coded = new byte[codedBits / 8];
        new LdpcEncoder().Encode(new LdpcCode(Graph(graph), lifting, messageBits, codedBits), message, coded);

        Assert.Equal(crc, Crc32.HashToUInt32(coded));
    }

    private static BaseGraph Graph(int number) => number == 1 ? BaseGraph.One : BaseGraph.Two;
}
