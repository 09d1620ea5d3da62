using Radio.Dsp;
using Radio.Dsp.Estimation;
using Radio.Dsp.Modulation;
using Radio.Dsp.Ofdm;
using Radio.Link.Frames;
using Radio.Link.Plans;
using Radio.Theory;

namespace Radio.Link.Schemes;

/// <summary>What a station lends to the scheme in force: codecs, scratch space and a display.</summary>
internal sealed class StationCodecs
{
    // Random QPSK: any format that fits every frame serves.
    private static readonly Layer Sounding = new(new LayerFormat(BitsPerCell: 2, Blocks: 4, BlockBytes: 500), 1);

    private readonly Dictionary<Type, object> _schemesOwn = [];

    public StationCodecs(FrameLayout layout, bool parallel)
    {
        Layout = layout;
        Parallel = parallel;
        Layers = new LayerModem(layout, parallel, Display);
        Scratch = new Scratch(layout);
    }

    public FrameLayout Layout { get; }

    /// <summary>Whether blocks may be coded on all cores.</summary>
    public bool Parallel { get; }

    public LayerModem Layers { get; }

    public Scratch Scratch { get; }

    public ConstellationDisplay Display { get; } = new();

    /// <summary>A scheme's own codec, made at its first use and then kept.</summary>
    public T Own<T>(Func<StationCodecs, T> make)
        where T : class
    {
        if (!_schemesOwn.TryGetValue(typeof(T), out object? codec))
        {
            codec = make(this);
            _schemesOwn.Add(typeof(T), codec);
        }

        return (T)codec;
    }

    /// <summary>Adds random QPSK at full power to a frame's silent data symbols.</summary>
    public void Sound(uint seed, Cells grid) =>
        Layers.Superpose(Sounding, seed, Scratch.Broadcast, Layout.DataRows(grid));
}

/// <summary>Buffers that a scheme may use within one call.</summary>
internal sealed class Scratch(FrameLayout layout)
{
    /// <summary>One layer's cells, in the layer's order.</summary>
    public Cells Layer { get; } = new(layout.DataCells);

    /// <summary>One symbol's cells.</summary>
    public Cells Symbol { get; } = new(Numerology.UsedSubcarriers);

    /// <summary>A number for each data symbol.</summary>
    public float[] SymbolPowers { get; } = new float[layout.DataSymbols];

    public NoiseProfile Noise { get; } = new(layout.DataSymbols);

    public PerNode<CellChannel> Channels { get; } = new(layout.NewChannel(), layout.NewChannel());

    public PerNode<byte[]> Messages { get; } = new(NewMessage(), NewMessage());

    /// <summary>The relay's digital message.</summary>
    public byte[] Broadcast { get; } = NewMessage();

    private static byte[] NewMessage() => new byte[LinkPlan.LargestMessageBytes];
}
