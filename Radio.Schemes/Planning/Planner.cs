using Radio.Link.Planning;
using Radio.Link.Plans;
using Radio.Link.Schemes;
using Radio.Schemes.Amplify;
using Radio.Schemes.Direct;
using Radio.Schemes.Superposition;
using Radio.Theory;

namespace Radio.Schemes.Planning;

/// <summary>Chooses the scheme, the powers, the splits and the rates together. A pure function of its measurements.</summary>
internal static class Planner
{
    // Another scheme must beat the one in force by this much, so that noise in the measurements causes no switching.
    private const double LoyaltyBits = 0.02;

    private const double BorderDb = 0.4;

    // Below this a direct link costs less than the silent slots that would cancel it.
    private const double NegligibleDirectDb = -13;

    /// <summary>The best plan of the kind asked for, or null if none of that kind carries anything.</summary>
    public static LinkPlan? Plan(Measurements measured, Margins margins, SchemeChoice choice, double? weight, Scheme? inForce = null)
    {
        Objective objective = new(measured, weight);
        List<Design> designs = [];
        Gains gains = measured.Gains;
        bool backwardsHelps = (gains.H5Db > NegligibleDirectDb || gains.H6Db > NegligibleDirectDb) && measured.Grouping.IsUsed;
        foreach (bool blockMarkov in backwardsHelps ? (bool[])[false, true] : [false])
        {
            designs.AddRange(Designs(new Network(measured, margins, blockMarkov), objective, choice));
        }

        (LinkPlan? Plan, Design? Design, double Score) best = (null, null, double.NegativeInfinity);
        foreach (Design design in Shortlist(designs, objective))
        {
            LinkPlan plan = design.Realise() with { MeasuredGains = gains };
            PerNode<double> rates = Times(new(plan.Budget(Station.A, measured.Cells).Payload, plan.Budget(Station.B, measured.Cells).Payload), design.Network.Grouping.Yield);
            double score = objective.Score(rates) + (plan.Scheme == inForce ? LoyaltyBits : 0);
            if (score > best.Score && rates.A + rates.B > 0 && plan.Scheme.IsConsistent(plan, measured.Cells))
            {
                best = (plan with { GroupSlots = design.Network.Grouping.Slots }, design, score);
            }
        }

        return best.Plan is null ? null : WithBudgets(best.Plan, best.Design!);
    }

    private static IEnumerable<Design> Designs(Network network, Objective objective, SchemeChoice choice) => choice == SchemeChoice.Paper
        ? PaperDesigns(network, objective)
        : SchemeRegistry.All.Where(scheme => choice == SchemeChoice.Auto || scheme == choice.Scheme).SelectMany(scheme => scheme.Designs(network, objective));

    /// <summary>Lemma 1 and the case of section IV. By section V, direct links stronger than the relay's leave it out.</summary>
    private static IEnumerable<Design> PaperDesigns(Network network, Objective objective)
    {
        Gains gains = network.Measured.Gains;
        bool directAb = gains.H6Db > Math.Min(gains.H1Db, gains.H4Db), directBa = gains.H5Db > Math.Min(gains.H2Db, gains.H3Db);
        PaperScheme paper = PaperScheme.For(gains);
        Design relayed = MayAmplify(gains) ? AmplifyModel.ByPaper(network, paper) : SuperpositionModel.ByPaper(network, paper);
        return (directAb, directBa) switch
        {
            (false, false) => [relayed],
            (true, true) => DirectScheme.WithoutRelay(network),
            _ => [relayed, .. DirectScheme.Instance.Designs(network, objective)],
        };
    }

    /// <summary>
    /// On the border between two cases either is right, and noise would toss the measured gains to and fro across it.
    /// Within the measurement's error, then, the relay amplifies, which real codes like better.
    /// </summary>
    private static bool MayAmplify(Gains gains) => new[]
    {
        gains,
        gains with { H2Db = gains.H2Db - BorderDb, H3Db = gains.H3Db + BorderDb },
        gains with { H1Db = gains.H1Db - BorderDb, H4Db = gains.H4Db + BorderDb },
    }.Any(nearby => PaperScheme.For(nearby).Case == PaperCase.Amplify);

    /// <summary>Rounding to blocks is the costly step and changes little, so only the leaders go through it.</summary>
    private static IEnumerable<Design> Shortlist(List<Design> designs, Objective objective) => designs
        .OrderByDescending(design => objective.Score(Times(design.Predict(design.Network), design.Network.Grouping.Yield)))
        .Take(4);

    private static PerNode<double> Times(PerNode<double> rates, double share) => new(rates.A * share, rates.B * share);

    private static LinkPlan WithBudgets(LinkPlan plan, Design design)
    {
        PerNode<double> Rung(Realism realism) => Times(design.Predict(design.Network.With(realism)), design.Network.Grouping.Duty);
        (PerNode<double> ideal, PerNode<double> coded, PerNode<double> quantised) = (Rung(Realism.Ideal), Rung(Realism.RealCodes), Rung(Realism.RealQuantiser));
        return plan with
        {
            Nodes = new(
                plan.Nodes.A with { Budget = new RateBudget(ideal.A, coded.A, quantised.A, 0, 0) },
                plan.Nodes.B with { Budget = new RateBudget(ideal.B, coded.B, quantised.B, 0, 0) }),
        };
    }
}
