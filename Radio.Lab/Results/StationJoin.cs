using Radio.Devices.Soapy.Binding;
using Radio.Theory;

namespace Radio.Lab.Results;

/// <summary>Joins the results that the stations of one exchange wrote, each on its own computer, into one.</summary>
internal static class StationJoin
{
    /// <summary>The stations' gains come from the same headers, a few frames apart.</summary>
    private const double SameGainDb = 1;

    /// <summary>A row for each exchange, in the order of their first parts.</summary>
    public static IEnumerable<ResultRow> Join(IEnumerable<ResultRow> stationsOwn)
    {
        List<List<ResultRow>> exchanges = [];
        foreach (ResultRow row in stationsOwn)
        {
            if (exchanges.Find(parts => parts.All(part => AreOfOneExchange(part.Result, row.Result))) is { } known)
            {
                known.Add(row);
            }
            else
            {
                exchanges.Add([row]);
            }
        }

        return exchanges.Select(parts => parts is [ResultRow only]
            ? only
            : new ResultRow(
                parts[0].Index,
                string.Join(" + ", parts.Select(part => part.Label).Distinct()),
                Join([.. parts.Select(part => part.Result)])));
    }

    private static bool AreOfOneExchange(RunResult first, RunResult second)
    {
        if (first.LoneStation == second.LoneStation || first.SampleRate != second.SampleRate
            || first.Status != second.Status)
        {
            return false;
        }

        if (first.ExchangeId is not null && second.ExchangeId is not null)
        {
            return first.ExchangeId == second.ExchangeId;
        }

        // Results of air interface 1 have no such mark, so they must agree on all that both know.
        bool SameBytes(Func<RunResult, DirectionResult> direction) =>
            direction(first).Bytes - direction(second).Bytes is null or 0;
        bool SameGain(Func<LinkGains, double?> link) =>
            first.MeasuredGainsDb is not { } one || second.MeasuredGainsDb is not { } other
            || !(Math.Abs(link(one) - link(other) ?? 0) > SameGainDb);

        return SameBytes(result => result.Ab) && SameBytes(result => result.Ba)
            && SameGain(gains => gains.H1) && SameGain(gains => gains.H2)
            && SameGain(gains => gains.H3) && SameGain(gains => gains.H4);
    }

    private static RunResult Join(RunResult[] parts)
    {
        RunResult? a = Array.Find(parts, part => part.LoneStation == Station.A);
        RunResult? b = Array.Find(parts, part => part.LoneStation == Station.B);
        RunResult? relay = Array.Find(parts, part => part.LoneStation == Station.Relay);
        RunResult[] nodes = [.. parts.Where(part => part != relay)];
        RunResult busiest = nodes.MaxBy(node => (node.Ab.Blocks ?? 0) + (node.Ba.Blocks ?? 0))!;
        var ideal = IdealRates.In(busiest.Settings.Duplex);

        // A direction is counted by its receiver, which tells the relay.
        DirectionResult Direction(RunResult? receiver, Func<RunResult, DirectionResult> of, Func<RatePair, double> pick)
        {
            bool relayKnows = relay is not null && of(relay).Rate is not null;
            DirectionResult counted = of(receiver ?? (relayKnows ? relay! : busiest));
            return busiest.Gains is Gains gains
                ? counted.Against(pick(ideal.CutSet(gains)), pick(ideal.Paper(gains)))
                : counted;
        }

        RunResult joined = busiest with
        {
            Settings = (relay ?? busiest).Settings with
            {
                Seconds = nodes.Max(node => node.Settings.Seconds),
                SendA = a?.Settings.SendA,
                SendB = b?.Settings.SendB,
            },
            LinkUpSeconds = nodes.Max(node => node.LinkUpSeconds),
            AirSeconds = nodes.Max(node => node.AirSeconds),
            WallSeconds = nodes.Max(node => node.WallSeconds),
            DroppedSamples = parts.Sum(part => part.DroppedSamples),
            Ab = Direction(b, result => result.Ab, rates => rates.Ab),
            Ba = Direction(a, result => result.Ba, rates => rates.Ba),
            Stations = new StationResults(a?.Stations?.A, b?.Stations?.B, relay?.Stations?.Relay),
        };
        return joined.WithOneSidedBound();
    }
}
