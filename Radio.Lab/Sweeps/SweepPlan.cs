using System.Globalization;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using Radio.Devices;
using Radio.Devices.Profiles;
using Radio.Lab.Exchanges;
using Radio.Lab.Results;
using Radio.Lab.Sweeps.Points;
using Radio.Link;
using Radio.Link.Schemes;
using Radio.Loopback;
using Radio.Relay.Sweeps;
using Radio.Schemes;
using Radio.Theory;

namespace Radio.Lab.Sweeps;

/// <summary>What a sweep measures: a row for each point, duplex, scheme, weight and repeat.</summary>
internal sealed record SweepPlan(PointSet Points)
{
    public IReadOnlyList<SchemeChoice> Schemes { get; init; } = [SchemeChoice.Auto];

    /// <summary>Null for the profile's own.</summary>
    public IReadOnlyList<Duplex>? Duplexes { get; init; }

    public ValueRange? Weights { get; init; }

    public int Repeats { get; init; } = 1;

    public Bench Bench { get; init; } = Bench.Ideal;

    /// <summary>The relay leads the sweep on one link, and brings the bench's gains down to each point's.</summary>
    public bool Led { get; init; }

    /// <summary>Every point uses the plan made for these gains.</summary>
    public Gains? FixedPlan { get; init; }

    public long Seed { get; init; } = 1;

    public double Seconds { get; init; } = ExchangeSettings.DefaultSeconds;

    public bool TheoryOnly { get; init; }

    public Shard Shard { get; init; } = Shard.Whole;

    public IReadOnlyList<Duplex> AllDuplexes => Duplexes ?? [Bench.Profile.Air.Duplex];

    /// <summary>This shard's rows, in order.</summary>
    public IEnumerable<SweepJob> Jobs() => AllJobs().Where(job => Shard.Holds(job.Index));

    /// <summary>Checks the plan, and sums it up so that a folder can tell whether it belongs to this sweep.</summary>
    public SweepManifest ToManifest()
    {
        RequireSteadyPowers();
        RequireDuplexes();
        XxHash64 hash = new();
        double rows = 0;
        foreach (SweepPoint point in Points.Points)
        {
            rows += (double)MethodsAt(point).Count() * (point.Weight is null ? Weights?.Count ?? 1 : 1) * Repeats;
            if (rows > PointSet.MostPoints)
            {
                throw PointSet.TooMany("With its schemes, weights and repeats, the sweep");
            }

            RequirePossible(point);
            hash.Append(Encoding.UTF8.GetBytes($"{PointHash.Of(0, point.Gains)} {point.Label}{point.OwnSettings}\0"));
        }

        return new SweepManifest(
            SweepManifest.CurrentFormat,
            RunResult.CurrentVersion,
            Points.Description,
            hash.GetCurrentHashAsUInt64().ToString("x16", CultureInfo.InvariantCulture),
            string.Join(',', Schemes).ToLowerInvariant(),
            Weights?.ToString(),
            Seed,
            Seconds,
            TheoryOnly,
            (int)rows,
            Shard.ToString())
        {
            Repeats = Repeats > 1 ? Repeats : null,
            Duplex = AllDuplexes is [Duplex.Full] ? null : string.Join(',', AllDuplexes.Select(DuplexNames.Name)),
            FixedPlan = FixedPlan?.ToString(),
            Led = Led ? true : null,
            Profile = Bench.Path,
            ProfileHash = Bench.Hash,
            AirInterface = TheoryOnly ? null : RunResult.CurrentAirInterface,
        };
    }

    private IReadOnlyList<SchemeChoice> SchemesAt(SweepPoint point) =>
        point.Scheme is SchemeChoice own ? [own] : Schemes;

    /// <summary>Each scheme in each kind of duplex in which it runs.</summary>
    private IEnumerable<(Duplex Duplex, SchemeChoice Scheme)> MethodsAt(SweepPoint point) =>
        from duplex in AllDuplexes
        from scheme in SchemesAt(point)
        where ObstacleAt(point, duplex, scheme) is null
        select (duplex, scheme);

    private string? ObstacleAt(SweepPoint point, Duplex duplex, SchemeChoice scheme) =>
        scheme.Obstacle(point.Gains.HasDirectLink || Bench.Profile.Air.InBand || duplex == Duplex.Half, duplex);

    private IEnumerable<double?> WeightsAt(SweepPoint point) =>
        point.Weight is null && Weights is not null ? Weights.Values.Cast<double?>() : [point.Weight];

    private void RequireSteadyPowers()
    {
        if (Led && Enum.GetValues<Station>().Any(station => Bench.Profile[station].Transmit.SaysAuto))
        {
            throw new BadInputException(
                "A sweep lowers the powers from fixed gains, so it cannot use tx_gain = \"auto\". " +
                $"Run 'relaysdr run --profile {Bench.Path}' once, or the three stations. Each prints " +
                "'Found tx_gain = ...': write that in place of its \"auto\", and sweep again.");
        }
    }

    private void RequireDuplexes()
    {
        if (Led && AllDuplexes.Count > 1)
        {
            throw new BadInputException(
                "The stations of a sweep on boards keep one kind of duplex. Run a sweep for each, " +
                "and give both folders to 'relaysdr report'.");
        }

        foreach (Duplex duplex in AllDuplexes)
        {
            _ = Bench.Profile.WithDuplex(duplex);
        }
    }

    private void RequirePossible(SweepPoint point)
    {
        if (Led && point.Gains.HasDirectLink)
        {
            throw new BadInputException(
                "On boards h5 and h6 cannot be set: they follow from the powers that set h1 to h4, and are measured. " +
                "Give only h1 to h4; equal uplink and downlink in the profile put all on one frequency.");
        }

        bool planDiffers = FixedPlan?.HasDirectLink == !point.Gains.HasDirectLink;
        if (planDiffers && !Bench.Profile.Air.InBand)
        {
            throw new BadInputException(
                $"--fixed-plan {FixedPlan} and the point {point.Gains} must both have h5 and h6, or neither.");
        }

        foreach (SchemeChoice scheme in SchemesAt(point).Except(MethodsAt(point).Select(method => method.Scheme)))
        {
            throw new BadInputException(scheme.Scheme is { NeedsDirectLink: true }
                ? $"--scheme {scheme} needs a direct link, and the point {point.Gains} has none. Give h5 and h6."
                : ObstacleAt(point, AllDuplexes[0], scheme)!);
        }
    }

    private IEnumerable<SweepJob> AllJobs()
    {
        Dictionary<Duplex, MediumSettings> media =
            AllDuplexes.ToDictionary(duplex => duplex, duplex => MediumSettings.From(Bench.Profile.WithDuplex(duplex)));
        Dictionary<ulong, int> trialsSoFar = [];
        int index = 0;
        foreach (SweepPoint point in Points.Points)
        {
            var variants = from method in MethodsAt(point) from weight in WeightsAt(point) select (method, weight);
            foreach (((Duplex duplex, SchemeChoice scheme), double? weight) in variants)
            {
                int earlierTrials = TheoryOnly || point.Seed is not null
                    ? 0
                    : CountTrials(trialsSoFar, point.Gains, $"{duplex} {scheme}", weight);
                for (int repeat = 0; repeat < Repeats; repeat++)
                {
                    // Points run side by side, which leaves no core for decoding in parallel.
                    long seed = SeedFor(point, earlierTrials + repeat);
                    ExchangeSettings settings = new(media[duplex] with { Gains = point.Gains, Seed = seed })
                    {
                        Bench = Bench,
                        Scheme = scheme,
                        Weight = weight,
                        FixedPlan = FixedPlan,
                        Seconds = Seconds,
                        ParallelDecoding = false,
                    };
                    yield return new SweepJob(index++, point.Label, earlierTrials + repeat, settings);
                }
            }
        }
    }

    /// <summary>Returns how many earlier rows asked for the same, and adds this one's repeats to the count.</summary>
    private int CountTrials(Dictionary<ulong, int> trialsSoFar, Gains gains, string method, double? weight)
    {
        int methodKey = method.GetHashCode(StringComparison.Ordinal);
        ulong key = PointHash.Of((long)PointHash.Of(0, gains), methodKey, weight ?? -1);
        ref int trials = ref CollectionsMarshal.GetValueRefOrAddDefault(trialsSoFar, key, out _);
        trials += Repeats;
        return trials - Repeats;
    }

    // A seed depends on nothing but the sweep's seed, the gains and the trial's number. So a row is the same in any
    // shard or sweep, and schemes are compared on the same noise and fading.
    private long SeedFor(SweepPoint point, int trial)
    {
        long first = point.Seed ?? (long)(PointHash.Of(Seed, point.Gains) % int.MaxValue);
        return trial == 0 ? first : (long)(PointHash.Of(first, trial) % int.MaxValue);
    }
}

/// <summary>A row that is yet to be measured.</summary>
/// <param name="Index">Its place in the whole sweep.</param>
/// <param name="Label">The user's name for the point.</param>
/// <param name="Trial">How many rows before it ask for the same gains, duplex, scheme and weight.</param>
/// <param name="Settings">What to run.</param>
internal sealed record SweepJob(int Index, string? Label, int Trial, ExchangeSettings Settings);
