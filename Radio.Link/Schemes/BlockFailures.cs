using Radio.Link.Plans;

namespace Radio.Link.Schemes;

/// <summary>Which of the peer's blocks a node did not get.</summary>
/// <param name="Upper">A bit for each failed block of the upper layer.</param>
/// <param name="Lower">The same for the lower layer.</param>
/// <param name="InBroadcast">A layer of the relay's own failed first.</param>
internal readonly record struct BlockFailures(ulong Upper, ulong Lower, bool InBroadcast = false)
{
    public static BlockFailures Broadcast => new(ulong.MaxValue, ulong.MaxValue, true);

    public bool Failed(NodeLayers sender, int block)
    {
        int upperBlocks = sender.Upper.Format.Blocks;
        return ((block < upperBlocks ? Upper >> block : Lower >> (block - upperBlocks)) & 1) != 0;
    }
}
