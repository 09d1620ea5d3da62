namespace Radio.Theory;

/// <summary>
/// The scheme of Avestimehr, Sezgin and Tse (Allerton 2008, section IV) on one channel: Lemma 1's back-off, the case,
/// the power splits and the rates with ideal codes. Equation numbers are the paper's.
/// </summary>
public sealed record PaperScheme
{
    // Gains that were typed as equal must compare as equal after the back-off has been subtracted.
    private const double TieDb = 1e-9;

    private PaperScheme()
    {
    }

    /// <summary>The relay's strategy.</summary>
    public PaperCase Case { get; private init; }

    /// <summary>The share of its full power that A uses, from 0 to 1.</summary>
    public double PowerA { get; private init; }

    /// <summary>The share of its full power that B uses, from 0 to 1.</summary>
    public double PowerB { get; private init; }

    /// <summary>The share of its full power that the relay uses, from 0 to 1.</summary>
    public double PowerRelay { get; private init; }

    /// <summary>The four relay links at those powers. Their cut-set bound is the one at full power.</summary>
    public Gains BackedOff { get; private init; }

    /// <summary>The share of A's used power in its upper layer; zero where it sends one layer.</summary>
    public double AlphaA { get; private init; }

    /// <summary>The share of B's used power in its upper layer; zero where it sends one layer.</summary>
    public double AlphaB { get; private init; }

    /// <summary>The share of the relay's used power in its weak layer, which carries the decoded message.</summary>
    public double AlphaRelay { get; private init; }

    /// <summary>The rate of the upper layer (13); zero when amplifying.</summary>
    public double UpperLayerRate { get; private init; }

    /// <summary>The rate of the quantiser's indices (14); zero when amplifying.</summary>
    public double QuantiserRate { get; private init; }

    /// <summary>The rates from end to end.</summary>
    public RatePair Rates { get; private init; }

    /// <summary>Works the scheme out. It ignores a direct link; <see cref="Bounds.Paper"/> does not.</summary>
    public static PaperScheme For(Gains gains)
    {
        // Lemma 1: each node backs off to its message's weaker hop, then the relay until a downlink equals its uplink.
        double h1 = Math.Min(gains.H1Db, gains.H4Db);
        double h2 = Math.Min(gains.H2Db, gains.H3Db);
        double relayDb = Math.Max(h1 - gains.H4Db, h2 - gains.H3Db);
        Gains backedOff = new(h1, h2, gains.H3Db + relayDb, gains.H4Db + relayDb);
        PaperScheme scheme = new()
        {
            Case = ChooseCase(backedOff),
            PowerA = Gains.ToPower(h1 - gains.H1Db),
            PowerB = Gains.ToPower(h2 - gains.H2Db),
            PowerRelay = Gains.ToPower(relayDb),
            BackedOff = backedOff,
        };
        return scheme.Case == PaperCase.Amplify
            ? scheme with { Rates = Bounds.AmplifyAndForward(backedOff) }
            : scheme.WithLayers();
    }

    private static PaperCase ChooseCase(Gains backedOff)
    {
        // The paper treats h1 = h4. Where only h2 = h3 holds, A and B exchange roles.
        bool mirrored = backedOff.H1Db < backedOff.H4Db - TieDb;
        Gains g = mirrored ? backedOff.Mirrored() : backedOff;
        if (g.H1Db >= g.H3Db - TieDb)
        {
            return mirrored ? PaperCase.SuperpositionB : PaperCase.SuperpositionA;
        }

        if (g.H2Db <= g.H1Db + TieDb)
        {
            return PaperCase.Amplify;
        }

        return mirrored ? PaperCase.SuperpositionA : PaperCase.SuperpositionB;
    }

    // Sections IV-B and IV-C-2 are one scheme once the node with two layers is called A.
    private PaperScheme WithLayers()
    {
        bool layeredA = Case == PaperCase.SuperpositionA;
        Gains g = layeredA ? BackedOff : BackedOff.Mirrored();
        double surplus = Math.Max(0, g.G1 - g.G2);

        // (12): the lower layer arrives at the other node's level. (13): the upper is decoded with both as noise.
        double alpha = surplus / g.G1;
        double upperSnr = surplus / (1 + (2 * g.G2));
        double upper = Bounds.Capacity(upperSnr);

        // The relay's weak layer gets just the power that carries the upper layer to the far node.
        double alphaRelay = upperSnr / g.G4;

        // (14): the far node hears the weak layer as noise, while its author cancels it.
        double indexSnr = (1 - alphaRelay) * Math.Min(g.G4 / (1 + upperSnr), g.G3);

        // (15) and (16), with the distortion as a share of the quantised signal's power.
        double distortion = 1 / (1 + indexSnr);
        double lower = Bounds.Capacity(g.G2 * (1 - distortion) / (1 + (2 * g.G2 * distortion)));

        return this with
        {
            AlphaA = layeredA ? alpha : 0,
            AlphaB = layeredA ? 0 : alpha,
            AlphaRelay = alphaRelay,
            UpperLayerRate = upper,
            QuantiserRate = Bounds.Capacity(indexSnr),
            Rates = layeredA ? new RatePair(upper + lower, lower) : new RatePair(lower, upper + lower),
        };
    }
}
