using Radio.Devices.Text;
using Radio.Dsp;

namespace Radio.Devices.Profiles;

/// <summary>A gain as a profile gives it: one figure for the whole chain, or one for each of some stages.</summary>
internal sealed record GainSetting(double? OverallDb, IReadOnlyList<(string Name, double GainDb)> Stages)
{
    private const double LargestDb = 200;

    public static GainSetting Overall(double gainDb) => new(gainDb, []);

    /// <summary>Null where the key is absent or its table empty.</summary>
    public static GainSetting? Read(ProfileTable table, string key)
    {
        if (!table.IsTable(key))
        {
            return ReadDb(table, key) is { } gainDb ? Overall(gainDb) : null;
        }

        ProfileTable stages = table.Table(key)!;
        return stages.Keys.Any()
            ? new(null, [.. stages.Keys.Select(name => (name, ReadDb(stages, name)!.Value))])
            : null;
    }

    /// <summary>In a profile's own syntax.</summary>
    public override string ToString() => OverallDb is { } gainDb
        ? Spell(gainDb)
        : $"{{ {string.Join(", ", Stages.Select(stage => $"{stage.Name} = {Spell(stage.GainDb)}"))} }}";

    private static string Spell(double gainDb) => Numbers.Short(gainDb);

    private static double? ReadDb(ProfileTable table, string key) =>
        table.Number(key, -LargestDb, LargestDb, Unit.Decibels);
}
