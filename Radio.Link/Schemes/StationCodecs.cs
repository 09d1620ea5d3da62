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
    // The phases of the plan in force and of the one before it, with room to spare.
    private const int MostPhasesKept = 12;

    private readonly Dictionary<FrameLayout, StationCodecs> _phases;
    private readonly Dictionary<Type, object> _schemesOwn = [];

    public StationCodecs(FrameLayout layout, bool parallel)
        : this(layout, parallel, new ConstellationDisplay(), [])
    {
    }

    private StationCodecs(
        FrameLayout layout, bool parallel, ConstellationDisplay display, Dictionary<FrameLayout, StationCodecs> phases)
    {
        _phases = phases;
        Display = display;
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

    public ConstellationDisplay Display { get; }

    /// <summary>The station's codecs for a phase, made at its first use. In full duplex they are these.</summary>
    public StationCodecs In(FrameLayout phase)
    {
        if (phase == Layout)
        {
            return this;
        }

        if (_phases.Count == MostPhasesKept && !_phases.ContainsKey(phase))
        {
            _phases.Clear();
        }

        return _phases.TryGetValue(phase, out StationCodecs? kept)
            ? kept
            : _phases[phase] = new StationCodecs(phase, Parallel, Display, _phases);
    }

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
    public void Sound(uint seed, Cells grid)
    {
        // Any format that fits serves. These blocks have a code rate of about 1/2.
        const int Blocks = 4, LongestBlockBytes = 500, CellsPerByte = 7;
        int blockBytes = Math.Min(LongestBlockBytes, Layout.DataCells / Blocks / CellsPerByte);
        Layer sounding = new(new LayerFormat(BitsPerCell: 2, Blocks, blockBytes), 1);
        Layers.Superpose(sounding, seed, Scratch.Broadcast, Layout.DataRows(grid));
    }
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
