using System.Globalization;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using Radio.Devices;
using Radio.Lab.Exchanges;
using Radio.Lab.Results;
using Radio.Lab.Sweeps.Points;
using Radio.Loopback;
using Radio.Schemes;
using Radio.Theory;

namespace Radio.Lab.Sweeps;

/// <summary>What a sweep measures: a row for each point, scheme, weight and repeat.</summary>
internal sealed record SweepPlan(PointSet Points)
{
    public IReadOnlyList<SchemeChoice> Schemes { get; init; } = [SchemeChoice.Auto];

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

    /// <summary>This shard's rows, in order.</summary>
    public IEnumerable<SweepJob> Jobs() => AllJobs().Where(job => Shard.Holds(job.Index));

    /// <summary>Checks the plan, and sums it up so that a folder can tell whether it belongs to this sweep.</summary>
    public SweepManifest ToManifest()
    {
        RequireSteadyPowers();
        XxHash64 hash = new();
        double rows = 0;
        foreach (SweepPoint point in Points.Points)
        {
            rows += (double)SchemesAt(point).Count * (point.Weight is null ? Weights?.Count ?? 1 : 1) * Repeats;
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
            FixedPlan = FixedPlan?.ToString(),
            Led = Led ? true : null,
            Profile = Bench.Path,
            ProfileHash = Bench.Hash,
            AirInterface = TheoryOnly ? null : RunResult.CurrentAirInterface,
        };
    }

    private IReadOnlyList<SchemeChoice> SchemesAt(SweepPoint point) =>
        point.Scheme is SchemeChoice own ? [own] : Schemes;

    private IEnumerable<double?> WeightsAt(SweepPoint point) =>
        point.Weight is null && Weights is not null ? Weights.Values.Cast<double?>() : [point.Weight];

    private void RequireSteadyPowers()
    {
        if (Led && Enum.GetValues<Station>().Any(station => Bench.Profile[station].Transmit.SaysAuto))
        {
            throw new BadInputException(
                "A sweep sets the powers itself, so it cannot use tx_gain = \"auto\". " +
                "Put the gains that 'relaysdr run' finds and prints into the profile.");
        }
    }

    private void RequirePossible(SweepPoint point)
    {
        if (Led && point.Gains.HasDirectLink)
        {
            throw new BadInputException(
                "On boards h5 and h6 cannot be set: they follow from the powers that set h1 to h4, and are measured. " +
                "Give four gains.");
        }

        bool planDiffers = FixedPlan?.HasDirectLink == !point.Gains.HasDirectLink;
        if (planDiffers && !Bench.Profile.Air.InBand)
        {
            throw new BadInputException(
                $"--fixed-plan {FixedPlan} and the point {point.Gains} must both have h5 and h6, or neither.");
        }

        bool inBand = point.Gains.HasDirectLink || Bench.Profile.Air.InBand;
        SchemeChoice[] obstructed = [.. SchemesAt(point).Where(scheme => scheme.Obstacle(inBand) is not null)];
        if (obstructed is [SchemeChoice impossible, ..])
        {
            throw new BadInputException(
                $"--scheme {impossible} needs a direct link, and the point {point.Gains} has none. Give h5 and h6.");
        }
    }

    private IEnumerable<SweepJob> AllJobs()
    {
        MediumSettings medium = MediumSettings.From(Bench.Profile);
        Dictionary<ulong, int> trialsSoFar = [];
        int index = 0;
        foreach (SweepPoint point in Points.Points)
        {
            var variants = from scheme in SchemesAt(point) from weight in WeightsAt(point) select (scheme, weight);
            foreach ((SchemeChoice scheme, double? weight) in variants)
            {
                int earlierTrials = TheoryOnly || point.Seed is not null
                    ? 0
                    : CountTrials(trialsSoFar, point.Gains, scheme, weight);
                for (int repeat = 0; repeat < Repeats; repeat++)
                {
                    // Points run side by side, which leaves no core for decoding in parallel.
                    long seed = SeedFor(point, earlierTrials + repeat);
                    ExchangeSettings settings = new(medium with { Gains = point.Gains, Seed = seed })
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
    private int CountTrials(Dictionary<ulong, int> trialsSoFar, Gains gains, SchemeChoice scheme, double? weight)
    {
        int schemeKey = scheme.Name.GetHashCode(StringComparison.Ordinal);
        ulong key = PointHash.Of((long)PointHash.Of(0, gains), schemeKey, weight ?? -1);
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
/// <param name="Trial">How many rows before it ask for the same gains, scheme and weight.</param>
/// <param name="Settings">What to run.</param>
internal sealed record SweepJob(int Index, string? Label, int Trial, ExchangeSettings Settings);
