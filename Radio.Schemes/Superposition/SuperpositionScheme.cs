using Radio.Dsp.Bits;
using Radio.Dsp.Quantisation;
using Radio.Link.Planning;
using Radio.Link.Schemes;
using Radio.Theory;

namespace Radio.Schemes.Superposition;

/// <summary>
/// Superposition with quantise-and-forward (sections IV-B and IV-C-2). The strong node sends two layers. The relay
/// decodes the upper one and quantises what is left, and each node takes its own signal out of that.
/// </summary>
internal sealed class SuperpositionScheme : Scheme
{
    /// <summary>The quantiser works down to about this rate.</summary>
    public const double LeastCommonBits = 0.35;

    public static SuperpositionScheme Instance { get; } = new();

    public override string Name => "superposition";

    public override Gains ExampleGains => new(30, 15, 20, 30);

    public static CellQuantiser Quantiser(StationCodecs codecs) =>
        codecs.Own(static codecs => new CellQuantiser(codecs.Layout.DataCells));

    public override IEnumerable<Design> Designs(Network network, Objective objective) =>
    [
        SuperpositionModel.Best(network, objective, Station.A),
        SuperpositionModel.Best(network, objective, Station.B),
    ];

    public override SchemePlan Read(ref BitStream bits) => new SuperpositionPlan().Transfer(ref bits);

    public override void WarmUp(StationCodecs codecs)
    {
        byte[] indices = new byte[codecs.Layout.DataCells / 2];
        Quantiser(codecs).Encode(codecs.Scratch.Layer, indices);
        _ = Quantiser(codecs).Decode(indices, codecs.Scratch.Layer);
    }
}
