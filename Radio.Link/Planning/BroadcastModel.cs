using Radio.Dsp;
using Radio.Dsp.Modulation;
using Radio.Link.Plans;
using Radio.Theory;

namespace Radio.Link.Planning;

/// <summary>
/// What the downlink can carry of a common message, for both nodes, and an extra one from the strong node to the weak
/// node: in one layer that both decode, or in two, as in (14), where the weak layer has a share alpha of the power.
/// </summary>
/// <param name="network">The links and the codes.</param>
/// <param name="strong">The extra message's author.</param>
/// <param name="relayPower">What the relay may use.</param>
/// <param name="powers">What the nodes use, which a direct link turns into interference.</param>
/// <param name="authorCancels">The author knows the weak layer and removes it, instead of bearing it as noise.</param>
/// <param name="twoLayersOnly">Keep to the paper's broadcast even where one layer would carry more.</param>
internal readonly struct BroadcastModel(Network network, Station strong, double relayPower, PerNode<double> powers, bool authorCancels, bool twoLayersOnly = false)
{
    private readonly double _authorSnr = network.Downlink(strong, relayPower, powers);
    private readonly double _readerSnr = network.Downlink(strong.Peer(), relayPower, powers);
    private readonly double _authorMargin = network.BroadcastMargin(strong);
    private readonly double _readerMargin = network.BroadcastMargin(strong.Peer());

    /// <summary>The extra rate when there is nothing common.</summary>
    public double ExtraAlone => network.Bits(_readerSnr / _readerMargin);

    public double LargestCommon(double extraBits)
    {
        double alpha = extraBits > 0 ? _readerMargin * network.SinrFor(extraBits) / _readerSnr : 0;
        double twoLayers = alpha < 1 ? network.Bits(StrongLayerSinr(alpha)) : 0;
        return twoLayersOnly ? twoLayers : Math.Max(twoLayers, network.Bits(StrongLayerSinr(0)) - extraBits);
    }

    /// <summary>The extra rate that fits beside this common one; negative if that alone is too much.</summary>
    public double LargestExtra(double commonBits)
    {
        double oneLayer = network.Bits(StrongLayerSinr(0)) - commonBits;
        if (oneLayer < 0)
        {
            return oneLayer;
        }

        double atReader = network.SinrFor(commonBits) * _readerMargin, atAuthor = network.SinrFor(commonBits) * _authorMargin;
        double alpha = Math.Min((1 - (atReader / _readerSnr)) / (1 + atReader), (1 - (atAuthor / _authorSnr)) / (authorCancels ? 1 : 1 + atAuthor));
        return Math.Max(oneLayer, network.Bits(Math.Max(0, alpha) * _readerSnr / _readerMargin));
    }

    /// <summary>The layers that carry these bytes with the most to spare.</summary>
    public BroadcastPlan Realise(int commonBytes, int extraBytes)
    {
        LayerFormat whole = LayerFormat.Holding(commonBytes + extraBytes, network.Cells);
        BroadcastPlan oneLayer = new(whole.IsEmpty ? default : new Layer(whole, LayerSizing.Amplitude(relayPower)), default, commonBytes);
        if (commonBytes == 0 || extraBytes == 0)
        {
            return oneLayer;
        }

        LayerFormat common = LayerFormat.Holding(commonBytes, network.Cells), extra = LayerFormat.Holding(extraBytes, network.Cells);
        double commonNeed = Need(common), extraNeed = Need(extra), low = 0, alpha = 1;
        for (int halving = 0; halving < 40; halving++)
        {
            double middle = (low + alpha) / 2;
            (low, alpha) = middle * _readerSnr / _readerMargin / extraNeed < StrongLayerSinr(middle) / commonNeed ? (middle, alpha) : (low, middle);
        }

        return !twoLayersOnly && StrongLayerSinr(0) / Need(whole) >= StrongLayerSinr(alpha) / commonNeed
            ? oneLayer
            : new(new Layer(common, LayerSizing.Amplitude(relayPower * (1 - alpha))), new Layer(extra, LayerSizing.Amplitude(relayPower * alpha)), commonBytes);
    }

    private double Need(LayerFormat format) => format.IsEmpty ? double.PositiveInfinity : Decibels.ToPower(format.RequiredSnrDb(network.Cells));

    /// <summary>At whichever node is worse off, after its margin.</summary>
    private double StrongLayerSinr(double alpha) => (1 - alpha) * Math.Min(
        _readerSnr / (1 + (alpha * _readerSnr)) / _readerMargin,
        _authorSnr / (authorCancels ? 1 : 1 + (alpha * _authorSnr)) / _authorMargin);
}
