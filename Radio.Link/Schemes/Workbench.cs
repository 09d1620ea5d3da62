using Radio.Dsp;
using Radio.Dsp.Estimation;
using Radio.Dsp.Lattice;
using Radio.Dsp.Modulation;
using Radio.Dsp.Quantisation;
using Radio.Link.Frames;
using Radio.Link.Plans;
using Radio.Theory;

namespace Radio.Link.Schemes;

/// <summary>One station's codecs and scratch space, and the steps of successive cancellation that all schemes share.</summary>
internal sealed class Workbench(FrameLayout layout, bool parallel)
{
    private readonly float[] _columns = new float[layout.Map.Columns];
    private readonly Cells _layerCells = new(layout.DataCells);

    public FrameLayout Layout => layout;

    public LayerCodec Layers { get; } = new(layout.DataCells, parallel);

    public LatticeCodec Lattice => field ??= new(layout.DataCells, parallel);

    public CellQuantiser Quantiser => field ??= new(layout.DataCells);

    /// <summary>Free for a scheme's own use within one call, like <see cref="Channels"/> and <see cref="Messages"/>.</summary>
    public Cells Cells { get; } = new(layout.DataCells);

    public PerNode<CellChannel> Channels { get; } = new(Reception.NewChannel(layout), Reception.NewChannel(layout));

    public PerNode<byte[]> Messages { get; } = new(new byte[LinkPlan.LargestMessageBytes], new byte[LinkPlan.LargestMessageBytes]);

    /// <summary>The relay's digital message.</summary>
    public byte[] Broadcast { get; } = new byte[LinkPlan.LargestMessageBytes];

    /// <summary>Where the steps of this frame are shown, while someone is watching.</summary>
    public List<Constellation>? Display { get; set; }

    /// <summary>Starts describing what disturbs the next layer to be decoded: this noise, and then any other signals.</summary>
    public Workbench Against(float noise)
    {
        _columns.AsSpan().Fill(noise);
        return this;
    }

    public Workbench And(CellChannel channel, float amplitude) => And(channel, amplitude, [1]);

    public Workbench And(CellChannel channel, float amplitude, ReadOnlySpan<float> cellEnergies)
    {
        channel.AddPower(amplitude, cellEnergies, _columns);
        return this;
    }

    /// <summary>Decodes a layer that arrives through a channel with a further gain.</summary>
    /// <returns>A bit for each block that failed.</returns>
    public ulong Decode(Layer layer, uint seed, CellChannel channel, Cells received, Span<byte> message, string step, float gain = 1)
    {
        if (layer.IsEmpty)
        {
            return 0;
        }

        channel.Equalise(received, gain * layer.Amplitude, _layerCells);
        channel.DivideByNoise(gain * layer.Amplitude, _columns);
        Show(step, _layerCells);
        return Layers.Decode(layer.Format, seed, _layerCells, _columns, message[..layer.Bytes]).FailedBlocks;
    }

    /// <summary>Encodes a known layer again and subtracts it.</summary>
    public void Cancel(Layer layer, uint seed, ReadOnlySpan<byte> message, CellChannel channel, Cells received, float gain = 1)
    {
        if (!layer.IsEmpty)
        {
            Layers.Encode(layer.Format, seed, message[..layer.Bytes], _layerCells);
            channel.Cancel(_layerCells, gain * layer.Amplitude, received);
        }
    }

    /// <summary>Subtracts the lower layer that a node itself sent in a slot.</summary>
    public void CancelOwn(SentSlot sent, Station own, CellChannel channel, Cells received, float gain = 1)
    {
        NodePlan node = sent.Plan.Nodes[own];
        if (sent.LowerCells is Cells kept)
        {
            channel.Cancel(kept, gain * node.Lower.Amplitude, received);
        }
        else
        {
            Cancel(node.Lower, sent.Seeds.Lower(own), sent.Message.AsSpan(node.Upper.Bytes), channel, received, gain);
        }
    }

    /// <summary>Encodes a layer and adds it to a signal.</summary>
    public void Superpose(Layer layer, uint seed, ReadOnlySpan<byte> message, Cells signal)
    {
        if (!layer.IsEmpty)
        {
            Layers.Encode(layer.Format, seed, message[..layer.Bytes], _layerCells);
            CellMath.AddScaled(_layerCells, new(layer.Amplitude, 0), signal);
        }
    }

    /// <summary>Fills a frame's data cells with random QPSK at full power.</summary>
    public void Sound(uint seed, Cells grid)
    {
        Layers.Encode(new LayerFormat(2, 4, 500), seed, Broadcast.AsSpan(0, 2000), _layerCells);
        layout.Map.Scatter(_layerCells, layout.DataRows(grid));
    }

    /// <summary>Shows cells on the scale of a signal that came through a channel at some amplitude.</summary>
    public void Show(string step, Cells received, CellChannel channel, float amplitude)
    {
        if (Display is not null)
        {
            channel.Equalise(received, amplitude, _layerCells);
            Show(step, _layerCells);
        }
    }

    public void Show(string step, Cells cells)
    {
        const int Stride = 7;
        if (Display is not null)
        {
            Complex32[] points = new Complex32[cells.Length / Stride];
            for (int i = 0; i < points.Length; i++)
            {
                points[i] = cells[i * Stride];
            }

            Display.Add(new Constellation(step, points));
        }
    }
}
