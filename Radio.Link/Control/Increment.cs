using System.Numerics;
using Radio.Dsp;
using Radio.Dsp.Bits;
using Radio.Dsp.Modulation;

namespace Radio.Link.Control;

/// <summary>
/// More coded bits for some blocks of an earlier slot. A receiver asks for one in these terms, and a sender's header
/// lists those that follow the slot's new blocks.
/// </summary>
/// <param name="SlotsBack">The earlier slot, counted back from the slot or the feedback that names it.</param>
/// <param name="Blocks">A bit for each block of that slot's lower layer that gets an increment.</param>
/// <param name="FirstBit">Where each starts in its code's circular buffer.</param>
/// <param name="CellsPerBlock">How long each is.</param>
internal readonly record struct Increment(int SlotsBack, ulong Blocks, int FirstBit, int CellsPerBlock)
    : IListedField<Increment>
{
    /// <summary>The most in one slot, all of which fit into a long header.</summary>
    public const int MostPerSlot = 4;

    public const int MostCellsPerBlock = (1 << CellsBits) - 1;

    private const int CellsBits = 14;

    public int BlockCount => BitOperations.PopCount(Blocks);

    public int Cells => BlockCount * CellsPerBlock;

    /// <summary>The cells that some increments take together.</summary>
    public static int CellsOf(ReadOnlySpan<Increment> increments)
    {
        int cells = 0;
        foreach (Increment increment in increments)
        {
            cells += increment.Cells;
        }

        return cells;
    }

    public Increment Transfer(ref BitStream bits) => new(
        bits.Golomb(SlotsBack),
        TransferBlocks(ref bits),
        SoftBlock.StepBits * bits.Unsigned(FirstBit / SoftBlock.StepBits, 8),
        bits.Unsigned(CellsPerBlock, CellsBits));

    /// <summary>A slot's blocks all see the same channel, so most often all of them fail.</summary>
    private ulong TransferBlocks(ref BitStream bits)
    {
        int count = bits.Unsigned(64 - BitOperations.LeadingZeroCount(Blocks), 6);
        ulong all = (1UL << count) - 1;
        if (bits.Flag(Blocks == all))
        {
            return all;
        }

        ulong blocks = 0;
        for (int block = 0; block < count; block++)
        {
            blocks |= bits.Flag(((Blocks >> block) & 1) != 0) ? 1UL << block : 0;
        }

        return blocks;
    }
}
