using System.Text.Json;
using System.Text.Json.Serialization;
using Radio.Devices;
using Radio.Devices.Profiles;
using Radio.Hosting;
using Radio.Lab.Results;
using Radio.Lab.Sweeps.Points;
using Radio.Link;
using Radio.Theory;

namespace Radio.Lab.Sweeps;

/// <summary>
/// sweep.json: what a folder's rows were measured with. Its format number also covers the journal beside it.
/// </summary>
internal sealed record SweepManifest(
    int Format,
    string Version,
    string Points,
    string PointsHash,
    string Schemes,
    string? Weights,
    long Seed,
    double Seconds,
    bool TheoryOnly,
    int Rows,
    string Shard)
{
    public const string Name = "sweep.json";
    public const int CurrentFormat = 1;

    /// <summary>Null for one row a point.</summary>
    public int? Repeats { get; init; }

    /// <summary>What --duplex listed; null where every row is in full duplex.</summary>
    public string? Duplex { get; init; }

    public string? FixedPlan { get; init; }

    /// <summary>True where the relay set the gains, and null where each row had a medium of its own.</summary>
    public bool? Led { get; init; }

    public string? Profile { get; init; }

    public string? ProfileHash { get; init; }

    /// <summary>Null for formulas alone, and in folders of air interface 1.</summary>
    public int? AirInterface { get; init; }

    public static bool IsIn(string directory) => File.Exists(Path.Combine(directory, Name));

    public static SweepManifest Read(string directory)
    {
        string path = Path.Combine(directory, Name);
        SweepManifest manifest = WholeFile.ReadJson(
            path, SweepJson.Default.SweepManifest, CurrentFormat, "a sweep's settings");
        return manifest.Rows is >= 1 and <= PointSet.MostPoints
            ? manifest
            : throw new BadInputException(
                $"{path} is damaged: no sweep has {manifest.Rows} rows. Restore it, or run the sweep again.");
    }

    public void Write(string directory) =>
        WholeFile.WriteText(
            Path.Combine(directory, Name), JsonSerializer.Serialize(this, SweepJson.Default.SweepManifest) + "\n");

    /// <summary>Equal for all the shards of one sweep, whatever their files were called.</summary>
    public SweepManifest Identity() => this with { Points = "", Shard = "", Profile = null };

    /// <summary>
    /// The first of these settings that <paramref name="other"/> lacks, in words; null if it may carry on this folder.
    /// </summary>
    public string? DifferenceFrom(SweepManifest other) => new (bool Differs, string Words)[]
    {
        (Version != other.Version, $"version {Version}"),
        (PointsHash != other.PointsHash, $"other points ({Points})"),
        (Schemes != other.Schemes, $"--scheme {Schemes}"),
        (Duplex != other.Duplex, $"--duplex {Duplex ?? "full"}"),
        (Weights != other.Weights, Weights is null ? "no --weight" : $"--weight {Weights}"),
        (Seed != other.Seed, $"--seed {Seed}"),
        (Seconds != other.Seconds, $"--seconds {Seconds}"),
        (TheoryOnly != other.TheoryOnly, TheoryOnly ? "--theory-only" : "measured rows"),
        (Repeats != other.Repeats, $"--repeats {Repeats ?? 1}"),
        (FixedPlan != other.FixedPlan, FixedPlan is null ? "no --fixed-plan" : $"--fixed-plan {FixedPlan}"),
        (ProfileHash != other.ProfileHash,
            Profile is null ? "no --profile" : $"other settings in its profile ({Profile})"),
        ((AirInterface ?? 1) != (other.AirInterface ?? 1), $"air interface {AirInterface ?? 1}"),
        (Led != other.Led, Led is null ? "no --lead" : "--lead"),
        (Shard != other.Shard, $"--shard {Shard}"),
        (Rows != other.Rows, $"{Rows} rows"),
    }.FirstOrDefault(setting => setting.Differs).Words;

    public string Describe()
    {
        (string Name, object? Value)[] settings =
        [
            ("Points", Points), ("Schemes", Schemes), ("Duplex", Duplex), ("Weights", Weights), ("Repeats", Repeats),
            ("Plan fixed for", FixedPlan), ("Profile", Profile), ("Seed", Seed),
        ];
        return string.Join(
            ' ', from each in settings where each.Value is not null select $"{each.Name}: {each.Value}.");
    }
}

/// <summary>The JSON of a sweep's folder, with one line for each row.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    Converters = [typeof(SnakeCaseEnum<RunStatus>), typeof(SnakeCaseEnum<GainSetter>), typeof(SnakeCaseEnum<Duplex>)])]
[JsonSerializable(typeof(SweepManifest))]
[JsonSerializable(typeof(ResultRow))]
internal sealed partial class SweepJson : JsonSerializerContext;
