namespace Radio.Theory;

/// <summary>The formulas that a run is held against, in full or in half duplex.</summary>
internal sealed record IdealRates
{
    private static readonly IdealRates FullDuplex = new()
    {
        CutSet = Bounds.CutSet,
        Paper = Bounds.Paper,
        AmplifyAndForward = Bounds.AmplifyAndForward,
        DecodeAndForward = Bounds.DecodeAndForward,
        Lattice = Bounds.Lattice,
        Routing = Bounds.Routing,
        Direct = Bounds.Direct,
    };

    private static readonly IdealRates HalfDuplex = new()
    {
        CutSet = Bounds.HalfDuplexCutSet,
        Paper = gains => HalfDuplexRegions.InEqualPhases(Bounds.Paper(gains)),
        AmplifyAndForward = gains => HalfDuplexRegions.InEqualPhases(Bounds.AmplifyAndForward(gains)),
        DecodeAndForward = NearestToCutSet(HalfDuplexRegions.DecodeAndForward),
        Lattice = NearestToCutSet(HalfDuplexRegions.Lattice),
        Routing = Bounds.HalfDuplexRouting,
        Direct = NearestToCutSet(HalfDuplexRegions.Direct),
    };

    public required Func<Gains, RatePair> CutSet { get; init; }

    public required Func<Gains, RatePair> Paper { get; init; }

    public required Func<Gains, RatePair> AmplifyAndForward { get; init; }

    public required Func<Gains, RatePair> DecodeAndForward { get; init; }

    public required Func<Gains, RatePair> Lattice { get; init; }

    public required Func<Gains, RatePair> Routing { get; init; }

    public required Func<Gains, RatePair> Direct { get; init; }

    public static IdealRates In(Duplex duplex) => duplex == Duplex.Half ? HalfDuplex : FullDuplex;

    private static Func<Gains, RatePair> NearestToCutSet(Func<Gains, RateRegion> region) =>
        gains => region(gains).NearestTo(Bounds.HalfDuplexCutSet(gains));
}
