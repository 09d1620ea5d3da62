using Radio.Dsp.Bits;
using Radio.Link.Control;
using Radio.Theory;

namespace Radio.Link.Sweeps;

/// <summary>How far a sweep lowers a node's links from what the bench gives.</summary>
/// <param name="BackOffDb">The node sends this much less power.</param>
/// <param name="NoiseRiseDb">It adds noise to what it receives, until its floor is this much higher.</param>
internal readonly record struct NodeAttenuation(double BackOffDb, double NoiseRiseDb)
{
    private const double StepDb = 0.05;
    private const int Bits = 12;

    public NodeAttenuation Transfer(ref BitStream bits) =>
        new(bits.Fixed(BackOffDb, StepDb, Bits), bits.Fixed(NoiseRiseDb, StepDb, Bits));
}

/// <summary>The slots of one trial. In all others a node that follows a sweep sounds the channel.</summary>
/// <param name="Trial">From 1 to 255, and 0 before the first.</param>
/// <param name="FirstSlot">The first that is counted. Only its low bits travel.</param>
/// <param name="Slots">How many are counted.</param>
/// <param name="SlotsBefore">
/// These carry data too, so that increments flow before the count starts.
/// </param>
/// <param name="SlotsAfter">So do these, where backward decoding needs them to decode the counted ones.</param>
internal readonly record struct TrialWindow(int Trial, long FirstSlot, int Slots, int SlotsBefore, int SlotsAfter)
{
    public const int TrialBits = 8;
    public const int MostSlots = (1 << SlotsBits) - 1;
    public const int MostMarginSlots = (1 << MarginBits) - 1;

    private const int SlotsBits = 28;
    private const int MarginBits = 9;

    /// <summary>The slot after the last that carries data.</summary>
    public long EndSlot => FirstSlot + Slots + SlotsAfter;

    public bool CarriesDataIn(long slot) => slot >= FirstSlot - SlotsBefore && slot < EndSlot;

    public TrialWindow Transfer(ref BitStream bits) => new(
        bits.Unsigned(Trial, TrialBits),
        bits.Unsigned(FirstSlot, Counters.SlotBits),
        bits.Unsigned(Slots, SlotsBits),
        bits.Unsigned(SlotsBefore, MarginBits),
        bits.Unsigned(SlotsAfter, MarginBits));
}

/// <summary>
/// What a relay that leads a sweep asks of the nodes. It is repeated until it changes, so any copy will do.
/// </summary>
/// <param name="Setting">Counts the changes of attenuation, after each of which the stations measure afresh.</param>
/// <param name="Nodes">The nodes' parts of that attenuation.</param>
/// <param name="Window">The newest trial.</param>
/// <param name="Ended">The sweep is over, and the nodes may leave.</param>
internal readonly record struct SweepOrder(int Setting, PerNode<NodeAttenuation> Nodes, TrialWindow Window, bool Ended)
{
    private const int SettingBits = 4;

    public SweepOrder Transfer(ref BitStream bits) => new(
        bits.Unsigned(Setting, SettingBits),
        new(Nodes.A.Transfer(ref bits), Nodes.B.Transfer(ref bits)),
        Window.Transfer(ref bits),
        bits.Flag(Ended));
}
