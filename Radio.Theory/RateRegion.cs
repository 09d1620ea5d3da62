namespace Radio.Theory;

/// <summary>The pairs of rates that a scheme reaches with ideal codes, power control and time sharing.</summary>
internal sealed class RateRegion
{
    // A node backs off in steps of this size until it is silent. Finer steps add under 0.01 bit.
    private const double BackOffStepDb = 0.5;
    private const double SilentDb = -20;

    /// <summary>The region that time sharing between these pairs gives, which is their convex hull.</summary>
    public RateRegion(IEnumerable<RatePair> pairs)
    {
        RatePair[] byRateAb = [.. pairs.OrderBy(pair => pair.Ab).ThenByDescending(pair => pair.Ba)];
        List<RatePair> border = [new RatePair(0, byRateAb.Max(pair => pair.Ba))];
        foreach (RatePair next in byRateAb.Append(new RatePair(byRateAb[^1].Ab, 0)))
        {
            while (border.Count > 1 && !TurnsClockwise(border[^2], border[^1], next))
            {
                border.RemoveAt(border.Count - 1);
            }

            border.Add(next);
        }

        Border = border;
    }

    /// <summary>The corners, from the axis of R_BA round to that of R_AB.</summary>
    public IReadOnlyList<RatePair> Border { get; }

    public static RateRegion CutSet(Gains gains) => new([Bounds.CutSet(gains)]);

    public static RateRegion Direct(Gains gains) => new([Bounds.Direct(gains)]);

    public static RateRegion Paper(Gains gains) => WithPowerControl(gains, Bounds.Paper);

    public static RateRegion AmplifyAndForward(Gains gains) => WithPowerControl(gains, Bounds.AmplifyAndForward);

    public static RateRegion Lattice(Gains gains) => WithPowerControl(gains, Bounds.Lattice);

    /// <summary>The multiple-access pentagon within the downlinks' limits. Less power cannot enlarge it.</summary>
    public static RateRegion DecodeAndForward(Gains gains)
    {
        RatePair corner = Bounds.CutSet(gains with { H5Db = null, H6Db = null });
        double sum = Math.Min(Bounds.DecodeSumRate(gains), corner.Ab + corner.Ba);
        return new([corner with { Ab = sum - corner.Ba }, corner with { Ba = sum - corner.Ab }]);
    }

    /// <summary>
    /// One hop at a time. Hops of capacities c and d carry 1 / (1/c + 1/d) when their times are best shared.
    /// </summary>
    public static RateRegion Routing(Gains gains)
    {
        static double Alone(Gains gains) => 1 / ((1 / Bounds.Capacity(gains.G1)) + (1 / Bounds.Capacity(gains.G4)));
        return new([new RatePair(Alone(gains), 0), new RatePair(0, Alone(gains.Mirrored()))]);
    }

    /// <summary>
    /// The pair whose larger gap to <paramref name="bound"/> is smallest, as the planner seeks by default.
    /// </summary>
    public RatePair NearestTo(RatePair bound)
    {
        // Along the border the gap from A to B falls and the other rises, so the best pair is where they cross.
        double Excess(RatePair pair) => bound.Ab - pair.Ab - (bound.Ba - pair.Ba);
        int crossed = Border.TakeWhile(pair => Excess(pair) > 0).Count();
        RatePair best = Border[Math.Min(crossed, Border.Count - 1)];
        if (crossed > 0 && crossed < Border.Count)
        {
            RatePair before = Border[crossed - 1];
            double share = Excess(before) / (Excess(before) - Excess(best));
            best = new RatePair(double.Lerp(before.Ab, best.Ab, share), double.Lerp(before.Ba, best.Ba, share));
        }

        // On a side that runs along an axis, one rate can rise at no cost to the other.
        const double rounding = 1e-9;
        return Border.Where(corner => corner.Ab >= best.Ab - rounding && corner.Ba >= best.Ba - rounding)
            .Append(best)
            .MaxBy(pair => pair.Ab + pair.Ba);
    }

    /// <summary>
    /// The pair on the border whose rates are in the same ratio as these, which must not both be zero.
    /// </summary>
    public RatePair InProportionTo(RatePair rates)
    {
        // Along the border this changes sign where the ray through the rates crosses it.
        double Side(RatePair pair) => (pair.Ba * rates.Ab) - (pair.Ab * rates.Ba);
        int crossed = Border.TakeWhile(pair => Side(pair) > 0).Count();
        if (crossed == 0)
        {
            return Border[0];
        }

        (RatePair before, RatePair after) = (Border[crossed - 1], Border[crossed]);
        double share = Side(before) / (Side(before) - Side(after));
        return new(double.Lerp(before.Ab, after.Ab, share), double.Lerp(before.Ba, after.Ba, share));
    }

    // Raising both powers together helps both directions, so on the border one node is at full power.
    private static RateRegion WithPowerControl(Gains gains, Func<Gains, RatePair> rates)
    {
        static IEnumerable<Gains> AsABacksOff(Gains gains) =>
            from step in Enumerable.Range(0, 1 + (int)Math.Max(0, (gains.H1Db - SilentDb) / BackOffStepDb))
            select gains with { H1Db = gains.H1Db - (step * BackOffStepDb), H6Db = gains.H6Db - (step * BackOffStepDb) };

        IEnumerable<Gains> asBBacksOff = AsABacksOff(gains.Mirrored()).Select(mirrored => mirrored.Mirrored());
        return new(AsABacksOff(gains).Concat(asBBacksOff).Select(rates));
    }

    private static bool TurnsClockwise(RatePair first, RatePair second, RatePair third) =>
        (second.Ab - first.Ab) * (third.Ba - second.Ba) < (second.Ba - first.Ba) * (third.Ab - second.Ab);
}
