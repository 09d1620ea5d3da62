namespace Radio.Theory;

/// <summary>The cut-set bound, and known schemes' rates with ideal codes, in bits per complex channel use.</summary>
public static class Bounds
{
    /// <summary>C(snr) = log2(1 + snr), with the SNR as a power ratio.</summary>
    public static double Capacity(double snr) => Math.Log2(1 + snr);

    /// <summary>What no scheme can exceed. With a direct link it is section V's bound, maximised over rho.</summary>
    public static RatePair CutSet(Gains gains) => BothWays(gains, CutSetAb);

    /// <summary>
    /// What the paper promises: the rates of <see cref="PaperScheme"/>, or those of <see cref="Direct"/> where both
    /// direct links are stronger than the paths through the relay (section V).
    /// </summary>
    public static RatePair Paper(Gains gains) =>
        PaperLeavesRelayOut(gains) ? Direct(gains) : PaperScheme.For(gains).Rates;

    /// <summary>Amplify-and-forward with every station at full power. It ignores a direct link.</summary>
    public static RatePair AmplifyAndForward(Gains gains) =>
        BothWays(gains, static g => Capacity(g.G1 * g.G4 / (1 + g.G1 + g.G2 + g.G4)));

    /// <summary>
    /// The relay decodes both messages and broadcasts their XOR. The region is the cut-set rectangle cut off at
    /// <see cref="DecodeSumRate"/>; this is its point whose larger gap is smallest. It ignores a direct link.
    /// </summary>
    public static RatePair DecodeAndForward(Gains gains)
    {
        RatePair corner = BothWays(gains, WeakerHopAb);
        double halfExcess = Math.Max(0, corner.Ab + corner.Ba - DecodeSumRate(gains)) / 2;

        // Each side of the rectangle is at most the sum rate, so half the excess never takes a rate below zero.
        return new RatePair(corner.Ab - halfExcess, corner.Ba - halfExcess);
    }

    /// <summary>C(g1 + g2): the most that a relay can decode from both nodes together.</summary>
    public static double DecodeSumRate(Gains gains) => Capacity(gains.G1 + gains.G2);

    /// <summary>Nested lattice codes, with a relay that decodes only the sum. It ignores a direct link.</summary>
    public static RatePair Lattice(Gains gains) =>
        BothWays(gains, static g => Math.Min(LatticeUplinkAb(g), Capacity(g.G4)));

    /// <summary>Half-duplex routing in four equal slots, one for each hop. It ignores a direct link.</summary>
    public static RatePair Routing(Gains gains) => BothWays(gains, static g => WeakerHopAb(g) / 4);

    /// <summary>The direct links alone, with the relay silent.</summary>
    public static RatePair Direct(Gains gains) => new(Capacity(gains.G6), Capacity(gains.G5));

    /// <summary>
    /// A pair on the border of what half duplex allows. The two directions want different shares of time for the
    /// uplink, and this is the pair at which the larger shortfall from a direction's own best rate is smallest.
    /// </summary>
    public static RatePair HalfDuplexCutSet(Gains gains)
    {
        RateRegion region = HalfDuplexRegions.CutSet(gains);
        return region.NearestTo(new RatePair(region.Border[^1].Ab, region.Border[0].Ba));
    }

    /// <summary>
    /// Routing in four phases, of the lengths that make the larger gap to <see cref="HalfDuplexCutSet"/> smallest. It
    /// ignores a direct link.
    /// </summary>
    public static RatePair HalfDuplexRouting(Gains gains) =>
        RateRegion.Routing(gains).NearestTo(HalfDuplexCutSet(gains));

    /// <summary>The same for three phases: each node's, and one in which the relay broadcasts their XOR.</summary>
    public static RatePair HalfDuplexXor(Gains gains) =>
        HalfDuplexRegions.Xor(gains).NearestTo(HalfDuplexCutSet(gains));

    internal static double LatticeUplinkAb(Gains g) => Math.Max(0, Math.Log2((g.G1 / (g.G1 + g.G2)) + g.G1));

    internal static bool PaperLeavesRelayOut(Gains gains) =>
        gains.H6Db > Math.Min(gains.H1Db, gains.H4Db) && gains.H5Db > Math.Min(gains.H2Db, gains.H3Db);

    private static RatePair BothWays(Gains gains, Func<Gains, double> rateAb) =>
        new(rateAb(gains), rateAb(gains.Mirrored()));

    private static double WeakerHopAb(Gains gains) => Capacity(Math.Min(gains.G1, gains.G4));

    // The cut around A, (1 - rho²)(g1 + g6), falls with rho. The cut around B, g4 + g6 + 2·rho·sqrt(g4·g6), rises.
    // So the best rho is 0 where the first starts lower, and otherwise the root of the quadratic at which they meet.
    private static double CutSetAb(Gains gains)
    {
        double g1 = gains.G1, g4 = gains.G4, g6 = gains.G6;
        if (g1 <= g4)
        {
            return Capacity(g1 + g6);
        }

        double cross = Math.Sqrt(g4 * g6);
        double rho = (g1 - g4) / (cross + Math.Sqrt((cross * cross) + ((g1 + g6) * (g1 - g4))));
        return Capacity(g4 + g6 + (2 * rho * cross));
    }
}
