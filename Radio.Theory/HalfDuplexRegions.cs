using static Radio.Theory.Bounds;

namespace Radio.Theory;

/// <summary>
/// What protocols reach in half duplex, with ideal codes and the best shares of time. Rates count the channel uses of
/// all phases, and a station has the same power in each use, however short its turn.
/// </summary>
internal static class HalfDuplexRegions
{
    /// <summary>
    /// The cuts around each sender and each receiver. There are six phases, by who sends: A, B, both nodes, the relay,
    /// A with the relay, and B with the relay. Without a direct link only the middle two are of use.
    /// </summary>
    public static RateRegion CutSet(Gains g)
    {
        static double Together(double relayed, double direct) =>
            Capacity(relayed + direct + (2 * Math.Sqrt(relayed * direct)));

        return TimeSharing.Region(
            Cut.OnAb(Capacity(g.G1 + g.G6), 0, Capacity(g.G1), 0, Capacity(g.G6), 0),
            Cut.OnAb(Capacity(g.G6), 0, 0, Capacity(g.G4), Together(g.G4, g.G6), 0),
            Cut.OnBa(0, Capacity(g.G2 + g.G5), Capacity(g.G2), 0, 0, Capacity(g.G5)),
            Cut.OnBa(0, Capacity(g.G5), 0, Capacity(g.G3), 0, Together(g.G3, g.G5)));
    }

    /// <summary>The pair that a run is held against: the usual one, or the one in the ratio that it aimed at.</summary>
    public static RatePair CutSetFor(Gains gains, RatePair? ratio) =>
        ratio is RatePair rates ? CutSet(gains).InProportionTo(rates) : HalfDuplexCutSet(gains);

    /// <summary>Three phases: A, then B, then a broadcast from which each node takes what it does not know.</summary>
    public static RateRegion Xor(Gains g) => TimeSharing.Region(
        Cut.OnAb(Capacity(g.G1), 0, 0),
        Cut.OnBa(0, Capacity(g.G2), 0),
        Cut.OnAb(0, 0, Capacity(g.G4)),
        Cut.OnBa(0, 0, Capacity(g.G3)));

    /// <summary>Two phases, with a relay that decodes both messages.</summary>
    public static RateRegion DecodeAndForward(Gains g) =>
        TimeSharing.Region([.. TwoPhases(g, Capacity(g.G1), Capacity(g.G2)), Cut.OnSum(DecodeSumRate(g), 0)]);

    /// <summary>Two phases, with a relay that decodes the sum of two nested lattices.</summary>
    public static RateRegion Lattice(Gains g) =>
        TimeSharing.Region(TwoPhases(g, LatticeUplinkAb(g), LatticeUplinkAb(g.Mirrored())));

    /// <summary>The nodes take turns, and the relay is silent.</summary>
    public static RateRegion Direct(Gains g) =>
        TimeSharing.Region(Cut.OnAb(Capacity(g.G6), 0), Cut.OnBa(0, Capacity(g.G5)));

    /// <summary>A scheme that needs a use of the downlink for each use of the uplink.</summary>
    public static RateRegion InEqualPhases(RateRegion fullDuplex) => new(fullDuplex.Border.Select(InEqualPhases));

    public static RatePair InEqualPhases(RatePair fullDuplex) => new(fullDuplex.Ab / 2, fullDuplex.Ba / 2);

    private static Cut[] TwoPhases(Gains g, double uplinkAb, double uplinkBa) =>
    [
        Cut.OnAb(uplinkAb, 0),
        Cut.OnBa(uplinkBa, 0),
        Cut.OnAb(0, Capacity(g.G4)),
        Cut.OnBa(0, Capacity(g.G3)),
    ];
}
