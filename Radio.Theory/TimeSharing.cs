namespace Radio.Theory;

/// <summary>
/// A limit on the rates: Ab·R_AB + Ba·R_BA ≤ Σ λ_k·Bits[k], where phase k has a share λ_k of the time.
/// </summary>
internal readonly record struct Cut(double Ab, double Ba, double[] Bits)
{
    public static Cut OnAb(params double[] bits) => new(1, 0, bits);

    public static Cut OnBa(params double[] bits) => new(0, 1, bits);

    public static Cut OnSum(params double[] bits) => new(1, 1, bits);
}

/// <summary>Shares the time between a protocol's phases, which is a small linear programme.</summary>
internal static class TimeSharing
{
    private const int Rates = 2;
    private const double Rounding = 1e-11;

    /// <summary>All pairs of rates that some shares allow.</summary>
    public static RateRegion Region(params Cut[] cuts)
    {
        // Between two corners, another one lies furthest out along the normal of the line that joins them.
        IEnumerable<RatePair> Between(RatePair left, RatePair right)
        {
            RatePair normal = new(left.Ba - right.Ba, right.Ab - left.Ab);
            RatePair furthest = Maximise(cuts, normal);
            double beyond = (normal.Ab * (furthest.Ab - left.Ab)) + (normal.Ba * (furthest.Ba - left.Ba));
            return beyond > Rounding ? [.. Between(left, furthest), furthest, .. Between(furthest, right)] : [];
        }

        RatePair onlyBa = Maximise(cuts, new(0, 1)) with { Ab = 0 };
        RatePair onlyAb = Maximise(cuts, new(1, 0)) with { Ba = 0 };
        return new RateRegion([onlyBa, .. Between(onlyBa, onlyAb), onlyAb]);
    }

    /// <summary>
    /// The simplex method, from rates of zero. Bland's rule, the lowest index first, keeps it from cycling.
    /// </summary>
    private static RatePair Maximise(Cut[] cuts, RatePair weights)
    {
        double[][] rows = Tableau(cuts);
        int variables = rows[0].Length - 1;
        int[] basis = [.. Enumerable.Range(variables - rows.Length, rows.Length)];
        double[] gains = [weights.Ab, weights.Ba, .. new double[variables + 1 - Rates]];
        while (Array.FindIndex(gains, gain => gain > Rounding) is >= 0 and int entering)
        {
            int leaving = Enumerable.Range(0, rows.Length)
                .Where(row => rows[row][entering] > Rounding)
                .MinBy(row => (rows[row][^1] / rows[row][entering], basis[row]));
            double[] pivot = Array.ConvertAll(rows[leaving], entry => entry / rows[leaving][entering]);
            double[] Eliminated(double[] row) => [.. row.Zip(pivot, (entry, part) => entry - (row[entering] * part))];

            rows = Array.ConvertAll(rows, Eliminated);
            gains = Eliminated(gains);
            gains[^1] = 0;
            rows[leaving] = pivot;
            basis[leaving] = entering;
        }

        double ValueOf(int variable) =>
            Array.IndexOf(basis, variable) is >= 0 and int row ? Math.Max(0, rows[row][^1]) : 0;
        return new(ValueOf(0), ValueOf(1));
    }

    /// <summary>
    /// A row for each cut and one for Σ λ ≤ 1. Its columns are the rates, shares, slacks and the limit.
    /// </summary>
    private static double[][] Tableau(Cut[] cuts)
    {
        IEnumerable<double> Slack(int row) => Enumerable.Range(0, cuts.Length + 1).Select(any => any == row ? 1.0 : 0);
        double[] Row(Cut cut, int row) => [cut.Ab, cut.Ba, .. cut.Bits.Select(bits => -bits), .. Slack(row), 0];

        return [.. cuts.Select(Row), [0, 0, .. cuts[0].Bits.Select(_ => 1.0), .. Slack(cuts.Length), 1]];
    }
}
