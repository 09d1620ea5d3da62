using Radio.Link.Frames;
using Radio.Theory;

namespace Radio.Link.Schemes;

/// <summary>
/// Seeds for the scramblers and CRCs of one slot. They depend on both nodes' epochs, so a block meant for a node
/// that has since restarted never verifies.
/// </summary>
internal readonly struct SlotSeeds(PerNode<int> epochs, long slot)
{
    private const uint FirstLowerSeed = 4;

    private readonly uint _base = Hashing.Mix(Hashing.Mix((uint)epochs.A, (uint)epochs.B), (ushort)slot);

    public uint Upper(Station sender) => Hashing.Mix(_base, (uint)sender);

    public uint Lower(Station sender) => Hashing.Mix(_base, FirstLowerSeed + (uint)sender);
}
