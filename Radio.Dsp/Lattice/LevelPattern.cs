using System.Runtime.CompilerServices;

namespace Radio.Dsp.Lattice;

/// <summary>The four kinds of digit that an axis has, beside its lowest bit.</summary>
internal enum DigitKind
{
    /// <summary>The weak side's level, halved.</summary>
    Weak = LatticeSide.Weak,

    /// <summary>The strong side's level, halved.</summary>
    Strong = LatticeSide.Strong,

    /// <summary>The sum modulo the common levels, halved.</summary>
    Common,

    /// <summary>The sum divided by the common levels, modulo L.</summary>
    Excess,
}

/// <summary>Neighbouring axes of a pattern that have the same level counts.</summary>
internal readonly record struct LevelGroup(int Axes, int Weak, int Strong, int Common, int Multiple)
{
    /// <summary>The largest sum of the two sides' levels, each counted from zero.</summary>
    public int LargestSum => Weak + Strong - 2;

    public int Levels(LatticeSide side) => side == LatticeSide.Weak ? Weak : Strong;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Radix(DigitKind kind) => kind switch
    {
        DigitKind.Weak => Weak >> 1,
        DigitKind.Strong => Strong >> 1,
        DigitKind.Common => Common >> 1,
        _ => Multiple,
    };
}

/// <summary>A format's level counts on the 16 axes of 8 neighbouring cells: three groups, some maybe empty.</summary>
[InlineArray(Groups)]
internal struct LevelPattern
{
    public const int Axes = 16;
    public const int CellsPerRow = Axes / 2;
    public const int Groups = 3;

    private LevelGroup _group;

    public LevelPattern(LatticeFormat format)
    {
        // The last axes get the larger M. The larger L goes to the first, where it costs least energy.
        int weakChange = Axes - (format.WeakSixteenths & (Axes - 1));
        int strongRaised = format.StrongSixteenths & (Axes - 1);
        int strongChange = format.Joint ? Axes - strongRaised : strongRaised;
        int early = Math.Min(weakChange, strongChange), late = Math.Max(weakChange, strongChange);
        this[0] = Between(0, early);
        this[1] = Between(early, late);
        this[2] = Between(late, Axes);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        LevelGroup Between(int first, int end)
        {
            if (first == end)
            {
                return new(0, 2, 2, 2, 1);
            }

            int weak = 2 * ((format.WeakSixteenths >> 4) + (first >= weakChange ? 1 : 0));
            int strong = (format.StrongSixteenths >> 4) + ((first >= strongChange) == format.Joint ? 1 : 0);
            return format.Joint
                ? new(end - first, weak, Strong: 2 * strong, Common: 2 * strong, Multiple: 1)
                : new(end - first, weak, Strong: strong * weak, Common: weak, Multiple: strong);
        }
    }

    public readonly int MostLevels => Math.Max(this[0].Strong, Math.Max(this[1].Strong, this[2].Strong));

    /// <summary>The cell of a row that holds an axis. Bit reversal spreads each group's power over the row.</summary>
    public static int CellOf(int axis) => ((ReadOnlySpan<byte>)[0, 4, 2, 6, 1, 5, 3, 7])[axis / 2];

    public readonly int SumOfSquares(LatticeSide side)
    {
        int sum = 0;
        foreach (ref readonly LevelGroup levels in this)
        {
            sum += levels.Axes * levels.Levels(side) * levels.Levels(side);
        }

        return sum;
    }
}
