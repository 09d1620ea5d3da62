using System.Globalization;
using Radio.Dsp;
using Radio.Dsp.Lattice;
using Radio.Link.Control;
using Radio.Link.Delivery;
using Radio.Theory;

namespace Radio.Link.Plans;

/// <summary>A plan in words and in bits per cell.</summary>
internal static class PlanText
{
    public static PlanSummary Summarise(this LinkPlan plan, int cells) =>
        new(plan.Id, plan.Scheme.Name, Describe(plan, cells), plan.Budget(Station.A, cells).Payload, plan.Budget(Station.B, cells).Payload);

    /// <summary>The planner's rungs, completed by the sizes of the blocks. Silent slots lower every rung.</summary>
    public static RateBudget Budget(this LinkPlan plan, Station sender, int cells)
    {
        NodePlan node = plan.Nodes[sender];
        double bitsPerByte = 8.0 / cells * (plan.GroupSlots > 0 ? 1 - (1.0 / plan.GroupSlots) : 1);
        return node.Budget with { Coded = node.Bytes * bitsPerByte, Payload = (node.Bytes - (node.Blocks * BlockHeader.Bytes)) * bitsPerByte };
    }

    /// <summary>What a frame is called in a recording.</summary>
    public static string Label(this FrameContent content, LinkPlan? plan) => content switch
    {
        FrameContent.Data => plan?.Scheme.Name ?? "data",
        FrameContent.Sounding => "sounding",
        _ => "idle",
    };

    public static double?[] GainsDb(this LinkPlan plan)
    {
        (double h1, double h2, double h3, double h4, double? h5, double? h6) = plan.MeasuredGains;
        return plan.MeasuredGains.HasDirectLink ? [h1, h2, h3, h4, h5, h6] : [h1, h2, h3, h4];
    }

    private static string Describe(LinkPlan plan, int cells)
    {
        List<string> parts = [];
        foreach (Station node in Stations.Nodes)
        {
            NodePlan sent = plan.Nodes[node];
            string layers = plan.Lattice is LatticeFormat lattice
                ? (sent.Upper.IsEmpty ? "" : Describe(cells, sent.Upper) + " + ") + Describe(lattice.Shaped ? "shaped lattice" : "lattice", sent.Lower, lattice.Energy(plan.Side(node)), cells)
                : Describe(cells, sent.Upper, sent.Lower);
            parts.Add($"{node}: {layers}{(sent.Direct ? ", direct" : "")}");
        }

        parts.Add(plan.Amplifier.Power > 0
            ? $"relay: amplifies at {Numbers.Level(Decibels.FromPower(plan.Amplifier.Power))} dB"
            : $"relay: {Describe(cells, plan.Broadcast.StrongLayer, plan.Broadcast.WeakLayer)}");
        if (plan.GroupSlots > 0)
        {
            parts.Add($"backward decoding in groups of {plan.GroupSlots}");
        }

        return string.Join("; ", parts);
    }

    private static string Describe(int cells, params Layer[] layers) => Array.TrueForAll(layers, layer => layer.IsEmpty)
        ? "silent"
        : string.Join(" + ", layers.Where(layer => !layer.IsEmpty).Select(layer => Describe($"{(layer.Format.Shaping > 0 ? "shaped " : "")}{1 << layer.Format.BitsPerCell}-QAM", layer, 1, cells)));

    private static string Describe(string signal, Layer layer, double energy, int cells) =>
        string.Create(CultureInfo.InvariantCulture, $"{signal} with {8.0 * layer.Bytes / cells:0.00} bit at {Numbers.Level(Decibels.FromPower(layer.Power * energy))} dB");
}
