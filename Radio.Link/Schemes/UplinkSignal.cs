using Radio.Dsp;
using Radio.Dsp.Lattice;
using Radio.Link.Plans;
using Radio.Theory;

namespace Radio.Link.Schemes;

/// <summary>A node's data cells under any scheme: its two layers superposed, as in (10), and precoded.</summary>
internal static class UplinkSignal
{
    public static void Encode(Workbench bench, LinkPlan plan, SlotSeeds seeds, Station sender, ReadOnlySpan<byte> message, Cells signal, Cells? keptLower = null)
    {
        NodePlan node = plan.Nodes[sender];
        if (plan.Lattice is LatticeFormat lattice)
        {
            bench.Lattice.Encode(lattice, plan.Side(sender), seeds.Lower(sender), message[node.Upper.Bytes..node.Bytes], signal);
            CellMath.Scale(signal, new(node.Lower.Amplitude, 0), signal);
        }
        else
        {
            bench.Layers.Encode(node.Lower.Format, seeds.Lower(sender), message[node.Upper.Bytes..node.Bytes], keptLower ?? signal);
            CellMath.Scale(keptLower ?? signal, new(node.Lower.Amplitude, 0), signal);
        }

        bench.Superpose(node.Upper, seeds.Upper(sender), message, signal);
        if (node.Precoder is not null)
        {
            Cells weights = bench.Channels[sender].Response;
            bench.Layout.Map.Gather(node.Precoder.Weights, weights);
            for (int first = 0; first < signal.Length; first += weights.Length)
            {
                Cells symbol = signal.Slice(first, weights.Length);
                CellMath.Multiply(symbol, weights, symbol);
            }
        }
    }
}
