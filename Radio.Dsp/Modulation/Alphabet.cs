using Radio.Dsp.Coding;

namespace Radio.Dsp.Modulation;

/// <summary>A square QAM and its points' probabilities: the spacing for unit power, the demapper's priors.</summary>
internal sealed class Alphabet
{
    public const int MaxShaping = 7;

    // What the matcher loses at the end of a block. Granting it makes the power independent of the block's length.
    private const int EndLossBits = 13;

    private static readonly Alphabet?[] Known = new Alphabet[(Qam.MaxBitsPerCell / 2) * (MaxShaping + 1)];

    private Alphabet(int bitsPerCell, int shaping)
    {
        BitsPerCell = bitsPerCell;
        Shaping = shaping;
        ShapedLevels = ShapedLevelsOf(bitsPerCell, shaping);
        double[] shares = shaping == 0 ? [1] : MeasureRings();

        // A ring of w odd amplitudes centred on c has mean energy c² + (w² - 1)/3.
        double width = (1 << ((bitsPerCell / 2) - 1)) / shares.Length;
        double energy = ((width * width) - 1) / 3;
        for (int ring = 0; ring < shares.Length; ring++)
        {
            energy += shares[ring] * width * width * ((2 * ring) + 1) * ((2 * ring) + 1);
        }

        HalfSpacing = MathF.Sqrt((float)(0.5 / energy));
        Priors = ShapedLevels switch
        {
            0 => default,
            1 => (Llr(0, 1), default, default),
            _ => (Llr(1, 2), Llr(1, 0), Llr(2, 3)),
        };

        sbyte Llr(int ringOfZero, int ringOfOne) =>
            (sbyte)Math.Round(LdpcDecoder.StepsPerNat * Math.Log(shares[ringOfZero] / shares[ringOfOne]));
    }

    public int BitsPerCell { get; }

    /// <summary>As in <see cref="LayerFormat"/>.</summary>
    public int Shaping { get; }

    /// <summary>How many of each axis's amplitude bits, from the top, come from the matcher.</summary>
    public int ShapedLevels { get; }

    /// <summary>Half the distance between neighbouring points.</summary>
    public float HalfSpacing { get; }

    /// <summary>
    /// The LLRs, in the decoder's steps, where rings meet: of the top amplitude bit, and of the next in each half.
    /// </summary>
    public (sbyte Top, sbyte Inner, sbyte Outer) Priors { get; }

    public static bool Exists(int bitsPerCell, int shaping) =>
        bitsPerCell is >= 2 and <= Qam.MaxBitsPerCell && bitsPerCell % 2 == 0
        && shaping >= 0 && shaping <= bitsPerCell switch { 2 => 0, 4 => 4, _ => MaxShaping };

    public static Alphabet Of(int bitsPerCell, int shaping = 0) => Exists(bitsPerCell, shaping)
        ? Known[(((bitsPerCell / 2) - 1) * (MaxShaping + 1)) + shaping] ??= new(bitsPerCell, shaping)
        : throw new ArgumentOutOfRangeException(
            nameof(bitsPerCell), $"There is no square QAM of {bitsPerCell} bits with shaping {shaping}.");

    public static int ShapedLevelsOf(int bitsPerCell, int shaping) => shaping == 0 ? 0 : bitsPerCell == 4 ? 1 : 2;

    /// <summary>The bits that the matcher adds to a block.</summary>
    public static int RedundantBits(int shaping, int cells) => shaping == 0 ? 0 : (shaping * cells / 4) + EndLossBits;

    /// <summary>A block's LDPC message: its bytes, their CRC and the matcher's redundancy, in whole bytes.</summary>
    public static int MessageBits(int shaping, int blockBytes, int cells) =>
        8 * (blockBytes + BlockCodec.CheckBytes + ((RedundantBits(shaping, cells) + 7) / 8));

    /// <summary>
    /// The place of a level's bits (0 is the signs) in a codeword. Shaped levels lead, as they cannot be parity.
    /// </summary>
    public int PlaceOf(int level) => level == 0 ? ShapedLevels : level <= ShapedLevels ? level - 1 : level;

    /// <summary>How often the matcher uses each ring, counted on a fixed sequence of bits.</summary>
    private double[] MeasureRings()
    {
        const int Cells = 1600, Blocks = 64;
        var matcher = AmplitudeMatcher.For(ShapedLevels);
        byte[] symbols = new byte[Cells * ShapedLevels / 4], bits = new byte[symbols.Length + PackedBits.SlackBytes];
        int[] uses = new int[256];
        for (uint block = 0; block < Blocks; block++)
        {
            Scrambler.Apply(block, bits);
            matcher.Match(bits, (8 * symbols.Length) - RedundantBits(Shaping, Cells), symbols);
            foreach (byte symbol in symbols)
            {
                uses[symbol]++;
            }
        }

        double[] shares = new double[1 << ShapedLevels];
        for (int symbol = 0; symbol < uses.Length; symbol++)
        {
            foreach (int ring in matcher.Rings((byte)symbol))
            {
                shares[ring] += uses[symbol] / (2.0 * Cells * Blocks);
            }
        }

        return shares;
    }
}
