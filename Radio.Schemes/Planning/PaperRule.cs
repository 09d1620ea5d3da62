using Radio.Link.Planning;
using Radio.Schemes.Amplify;
using Radio.Schemes.Direct;
using Radio.Schemes.Superposition;
using Radio.Theory;

namespace Radio.Schemes.Planning;

/// <summary>The paper's own choice of scheme and powers: Lemma 1's back-off, and then the case of section IV.</summary>
internal static class PaperRule
{
    // Two measured gains of equal links differ by up to about this much.
    private const double BorderDb = 0.4;

    public static IEnumerable<Design> Designs(Network network, Objective objective)
    {
        Gains gains = network.Measured.Gains;
        PaperScheme paper = PaperScheme.For(gains);
        Design relayed = MayAmplify(gains)
            ? AmplifyModel.ByPaper(network, paper)
            : SuperpositionModel.ByPaper(network, paper);

        // Section V: a direct link that is stronger than the relay's path leaves the relay out.
        bool directAb = gains.H6Db > Math.Min(gains.H1Db, gains.H4Db);
        bool directBa = gains.H5Db > Math.Min(gains.H2Db, gains.H3Db);
        return (directAb, directBa) switch
        {
            (false, false) => [relayed],
            (true, true) when network.Measured.Layout.HopsOverlap => DirectModel.BothWays(network),
            (true, true) => PhaseSearch.Designs(DirectScheme.Instance, network, objective),
            _ => [relayed, .. PhaseSearch.Designs(DirectScheme.Instance, network, objective)],
        };
    }

    /// <summary>
    /// On the border between two cases either is right, and noise would toss the measured gains to and fro across it.
    /// Within the measurement's error, then, the relay amplifies, which real codes like better.
    /// </summary>
    private static bool MayAmplify(Gains gains)
    {
        Gains[] nearby =
        [
            gains,
            gains with { H2Db = gains.H2Db - BorderDb, H3Db = gains.H3Db + BorderDb },
            gains with { H1Db = gains.H1Db - BorderDb, H4Db = gains.H4Db + BorderDb },
        ];
        return nearby.Any(near => PaperScheme.For(near).Case == PaperCase.Amplify);
    }
}
