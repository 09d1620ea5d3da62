using Radio.Dsp;
using Radio.Dsp.Estimation;
using Radio.Dsp.Lattice;
using Radio.Link.Frames;
using Radio.Link.Planning;
using Radio.Link.Plans;
using Radio.Link.Schemes;
using Radio.Theory;

namespace Radio.Schemes.Compute;

/// <summary>
/// Compute-and-forward: both nodes arrive on one integer grid, and the relay decodes and broadcasts their sum, so no
/// uplink noise is forwarded. The strong node sends more by using a wider part of the grid, or by adding an upper layer.
/// </summary>
internal sealed class ComputeScheme : Scheme
{
    public static ComputeScheme Instance { get; } = new();

    public override Gains ExampleGains => new(30, 15, 20, 30);

    public override string Name => "compute";

    public override bool UsesLattice => true;

    public override IEnumerable<Design> Designs(Network network, Objective objective) =>
        new[] { ComputeModel.Best(network, objective, Station.A), ComputeModel.Best(network, objective, Station.B) }.OfType<Design>();

    public override bool IsConsistent(LinkPlan plan, int cells) =>
        plan.Lattice is { IsValid: true } lattice
        && Holds(plan, Station.A, lattice, cells) && Holds(plan, Station.B, lattice, cells)
        && plan.Nodes[plan.Strong.Peer()].Upper.IsEmpty
        && (plan.Nodes[plan.Strong].Upper.IsEmpty || lattice.ExcessBytes(cells) == 0)
        && plan.Broadcast.CommonBytes == lattice.CommonBytes(cells)
        && plan.Broadcast.CommonBytes + ExtraBytes(plan, cells) <= plan.Broadcast.Bytes;

    public override bool Forward(Workbench bench, UplinkSlot slot, DownlinkFrame frame)
    {
        (LinkPlan plan, Station strong, LatticeFormat lattice) = (slot.Plan, slot.Plan.Strong, slot.Plan.Lattice!.Value);
        Span<float> energies = stackalloc float[LevelPattern.CellsPerRow];
        bench.Against(slot.Noise);
        foreach (Station node in Stations.Nodes)
        {
            CellChannel precoded = bench.Channels[node];
            Cells weights = bench.Cells.Slice(0, precoded.Response.Length);
            slot.Uplinks[node].Channel.CopyTo(precoded);
            bench.Layout.Map.Gather(plan.Nodes[node].Precoder!.Weights, weights);
            CellMath.Multiply(precoded.Response, weights, precoded.Response);
            bench.And(precoded, plan.Nodes[node].Lower.Amplitude, lattice.CellEnergies(plan.Side(node), energies));
        }

        // The upper layer comes first, with both grids as noise.
        Layer upper = plan.Nodes[strong].Upper;
        Span<byte> extra = Broadcast.Extra(bench, plan);
        if (bench.Decode(upper, slot.Seeds.Upper(strong), bench.Channels[strong], slot.Cells, extra, "received") != 0)
        {
            return false;
        }

        bench.Cancel(upper, slot.Seeds.Upper(strong), extra, bench.Channels[strong], slot.Cells);
        ToGrid(bench, plan, lattice, slot.Cells);
        bench.Show(upper.IsEmpty ? "received" : "upper layer removed", slot.Cells);

        // A block that fails here is sent on all the same: its CRC fails at the far node, and the others still count.
        _ = bench.Lattice.DecodeSum(lattice, slot.Cells, Broadcast.Common(bench, plan), extra[..lattice.ExcessBytes(slot.Cells.Length)]);
        Broadcast.Send(bench, slot, ExtraBytes(plan, slot.Cells.Length), frame);
        return true;
    }

    public override BlockFailures Recover(Workbench bench, Reception reception, Span<byte> peerMessage)
    {
        (Station own, Station peer, LinkPlan plan, SlotSeeds seeds) = (reception.Own, reception.Peer, reception.Plan, reception.Sent.Seeds);
        (NodePlan mine, NodePlan theirs, LatticeFormat lattice) = (plan.Nodes[own], plan.Nodes[peer], plan.Lattice!.Value);
        bool received = own == plan.Strong
            ? Broadcast.ReceiveCommon(bench, reception, reception.Sent.Message.AsSpan(0, mine.Upper.Bytes))
            : Broadcast.ReceiveAll(bench, reception).Extra;
        if (!received)
        {
            return BlockFailures.Broadcast;
        }

        Span<byte> extra = Broadcast.Extra(bench, plan);
        extra[..theirs.Upper.Bytes].CopyTo(peerMessage);
        return new(0, bench.Lattice.Recover(
            lattice,
            plan.Side(own),
            seeds.Lower(own),
            reception.Sent.Message.AsSpan(mine.Upper.Bytes..mine.Bytes),
            seeds.Lower(peer),
            Broadcast.Common(bench, plan),
            extra[..lattice.ExcessBytes(reception.Cells.Length)],
            peerMessage[theirs.Upper.Bytes..theirs.Bytes]));
    }

    private static int ExtraBytes(LinkPlan plan, int cells) => plan.Nodes[plan.Strong].Upper.Bytes + plan.Lattice!.Value.ExcessBytes(cells);

    private static bool Holds(LinkPlan plan, Station node, LatticeFormat lattice, int cells) =>
        plan.Nodes[node] is { Precoder: not null, Lower.Amplitude: > 0 } sent && sent.Lower.Format == ComputeModel.Blocks(lattice, plan.Side(node), cells);

    /// <summary>
    /// Divides by the grid's spacing and phase in each cell. The two uplinks agree only nearly, and weighing
    /// them by their powers makes the error that this leaves smallest.
    /// </summary>
    private static void ToGrid(Workbench bench, LinkPlan plan, LatticeFormat lattice, Cells received)
    {
        int columns = bench.Layout.Map.Columns;
        Cells spacing = bench.Cells.Slice(0, columns);
        double total = lattice.Energy(LatticeSide.Weak) + lattice.Energy(LatticeSide.Strong);
        PerNode<float> weights = default;
        foreach (Station node in Stations.Nodes)
        {
            weights[node] = (float)(plan.Nodes[node].Lower.Amplitude * lattice.Energy(plan.Side(node)) / total);
        }

        for (int symbol = 0; symbol < FrameLayout.DataSymbols; symbol++)
        {
            CellMath.Scale(bench.Channels.A.Response, bench.Channels.A.SymbolPhasors[symbol] * weights.A, spacing);
            CellMath.AddScaled(bench.Channels.B.Response, bench.Channels.B.SymbolPhasors[symbol] * weights.B, spacing);
            CellMath.Invert(spacing, spacing);
            Cells row = received.Slice(symbol * columns, columns);
            CellMath.Multiply(row, spacing, row);
        }
    }
}
