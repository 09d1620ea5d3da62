using Radio.Dsp;
using Radio.Dsp.Lattice;
using Radio.Dsp.Modulation;
using Radio.Dsp.Ofdm;
using Radio.Dsp.Synchronisation;
using Radio.Link.Frames;
using Radio.Link.Schemes;
using Radio.Theory;

namespace Radio.Hosting.Streaming;

/// <summary>
/// Runs the modem and the codecs once on made-up data. Their first use builds tables and loads code, which takes
/// longer than a lead, and a radio that follows the wall clock would not wait.
/// </summary>
internal static class Rehearsal
{
    public static void Run(Workbench bench)
    {
        RehearseModem(bench);
        Cells cells = bench.Cells;
        (byte[] message, byte[] common, byte[] excess) = (bench.Messages.A, bench.Messages.B, bench.Broadcast);
        LayerFormat format = LayerFormat.Largest(20, cells.Length);
        bench.Layers.Encode(format, 0, message, cells);
        bench.Layers.Decode(format, 0, cells, [1], message);
        bench.Quantiser.Encode(cells, common.AsSpan(0, format.Bytes));
        _ = bench.Quantiser.Decode(common.AsSpan(0, format.Bytes), cells);

        LatticeFormat lattice = LatticeFormat.Fit(LatticeFormat.CodeSteps * 2 / 3, 10, 100, joint: false)!.Value with { Shaped = true };
        bench.Lattice.Encode(lattice, LatticeSide.Weak, 0, message, cells);
        _ = bench.Lattice.DecodeSum(lattice, cells, common, excess);
        _ = bench.Lattice.Recover(lattice, LatticeSide.Weak, 0, message, 1, common, excess, new byte[message.Length]);
        Array.ForEach([message, common, excess], Array.Clear);
    }

    private static void RehearseModem(Workbench bench)
    {
        FrameLayout layout = bench.Layout;
        HeaderModem modem = new(Station.A);
        Cells grid = layout.NewGrid();
        modem.Write(grid.Rows(FrameLayout.HeaderSymbols(Station.A), FrameLayout.HeaderSymbols(Station.A)));
        bench.Sound(0, grid);
        LinkEstimator.ThroughRelayFrom(Station.B, layout).Update(grid);
        Complex32[] samples = new Complex32[layout.Samples];
        new OfdmModulator().Modulate(grid, default, samples);
        SampleWindow window = new(samples.Length);
        window.Append(samples.AsSpan(0, ReceivedBlock.Length), 0);
        _ = new HeaderSearch(modem).Next(window);
    }
}
