using Radio.Devices.Text;
using Radio.Theory;

namespace Radio.Devices.Profiles;

/// <summary>Reads the boards, paths and faults under [loopback].</summary>
internal static class LoopbackBenchReader
{
    private const double MostPpm = 200;
    private const double MostDelaySamples = 10_000;
    private const int MostEchoes = 16;
    private const double MostSeconds = 1e6;

    public static LoopbackBench Read(ProfileTable loopback)
    {
        LoopbackBoard common = ReadBoard(loopback.Table("boards"), new LoopbackBoard());
        return new LoopbackBench
        {
            A = ReadStation(loopback.Table("a"), common),
            B = ReadStation(loopback.Table("b"), common),
            Relay = ReadStation(loopback.Table("relay"), common),
            Paths = ReadPaths(loopback.Tables("path")),
            Faults = [.. loopback.Tables("fault").Select(ReadFault)],
            RandomFaultsPerMinute = loopback.Number("random_faults_per_minute", 0, 6000) ?? 0,
        };
    }

    private static LoopbackStation ReadStation(ProfileTable? table, LoopbackBoard common)
    {
        LoopbackBoard board = ReadBoard(table, common);
        (ProfileTable? transmit, ProfileTable? receive) = (table?.Table("tx"), table?.Table("rx"));
        return transmit is null && receive is null ? new(board) : new(ReadBoard(transmit, board), ReadBoard(receive, board));
    }

    private static LoopbackBoard ReadBoard(ProfileTable? table, LoopbackBoard inherited)
    {
        if (table is null)
        {
            return inherited;
        }

        double? Ppm(string key) => table.Number(key, -MostPpm, MostPpm, Unit.PartsPerMillion);

        double? both = Ppm("ppm");
        return new LoopbackBoard
        {
            CarrierPpm = Ppm("carrier_ppm") ?? both ?? inherited.CarrierPpm,
            ClockPpm = Ppm("clock_ppm") ?? both ?? inherited.ClockPpm,
            Bits = (int?)table.Whole("bits", 4, 16) ?? inherited.Bits,
            TxLevelDbfs = table.Number("tx_level", -60, 0, Unit.Decibels) ?? inherited.TxLevelDbfs,
            RxGainDb = table.IsWord("rx_gain", "auto") ? null : table.Number("rx_gain", 0, LoopbackBoard.MostRxGainDb, Unit.Decibels) ?? inherited.RxGainDb,
            DcDbfs = table.Number("dc", -120, -6, Unit.Decibels) ?? inherited.DcDbfs,
            ImageDb = table.Number("image", -120, -10, Unit.Decibels) ?? inherited.ImageDb,
            TxImageDb = table.Number("tx_image", -120, -10, Unit.Decibels) ?? inherited.TxImageDb,
            PhaseNoiseDegrees = table.Number("phase_noise", 0, 30, Unit.Degrees) ?? inherited.PhaseNoiseDegrees,
            Compression = table.Number("compression", 0, 10) ?? inherited.Compression,
            LatencySamples = (int)(table.Whole("latency", 0, 1 << 22) ?? inherited.LatencySamples),
            BufferSeconds = table.Number("buffer", 0.01, 2, Unit.Seconds) ?? inherited.BufferSeconds,
        };
    }

    private static List<LoopbackPath> ReadPaths(IReadOnlyList<ProfileTable> tables)
    {
        List<LoopbackPath> paths = [];
        foreach (ProfileTable table in tables)
        {
            LoopbackPath path = ReadPath(table);
            if (paths.Exists(other => (other.From, other.To) == (path.From, path.To)))
            {
                throw table.Error($"the path from {Profile.KeyOf(path.From)} to {Profile.KeyOf(path.To)} is given twice. Join the two into one.");
            }

            paths.Add(path);
        }

        return paths;
    }

    private static LoopbackPath ReadPath(ProfileTable table)
    {
        (Station? from, Station? to) = (table.Choice<Station>("from"), table.Choice<Station>("to"));
        var path = new LoopbackPath(from ?? default, to ?? default)
        {
            LevelDb = table.Number("level", -100, 120, Unit.Decibels),
            DelaySamples = table.Number("delay", 0, MostDelaySamples) ?? 0,
            Echoes = [.. table.Tables("echoes").Select(ReadEcho)],
            StepAtSeconds = table.Number("step_at", 0, MostSeconds, Unit.Seconds) ?? 0,
            StepDb = table.Number("step", -100, 100, Unit.Decibels) ?? 0,
            FadingHz = table.Number("fading", 0, 100, Unit.Hertz) ?? 0,
            RicianKDb = table.Number("rician_k", -30, 60, Unit.Decibels),
        };
        Require(table, "from", "to");
        RequireWith(table, "step", "step_at");
        RequireWith(table, "step_at", "step");
        RequireWith(table, "rician_k", "fading");
        if ((from == to) != table.Has("level"))
        {
            throw table.Error("level", from == to
                ? "is missing. Give the self-interference in dB above the noise."
                : "is only for a path from a station to itself. The others take theirs from loopback.gains.");
        }

        return path.Echoes.Count <= MostEchoes ? path : throw table.Error("echoes", $"may hold {MostEchoes} echoes at most.");
    }

    private static LoopbackEcho ReadEcho(ProfileTable table)
    {
        var echo = new LoopbackEcho(
            table.Number("delay", 0, MostDelaySamples) ?? 0,
            table.Number("gain", -100, 20, Unit.Decibels) ?? 0,
            table.Number("phase", -360, 360, Unit.Degrees) ?? 0);
        Require(table, "delay", "gain");
        return echo;
    }

    private static LoopbackFault ReadFault(ProfileTable table)
    {
        var fault = new LoopbackFault(
            table.Choice<Station>("station") ?? default,
            table.Choice<LoopbackFaultKind>("kind") ?? default,
            table.Number("at", 0, MostSeconds, Unit.Seconds) ?? 0,
            (int)(table.Whole("samples", 1, 100_000_000) ?? 0));
        Require(table, fault.Kind == LoopbackFaultKind.Unplug ? ["station", "kind", "at"] : ["station", "kind", "at", "samples"]);
        return fault;
    }

    // A key that seems to be missing may be misspelt, which is the better thing to say.
    private static void Require(ProfileTable table, params string[] keys)
    {
        table.RejectUnknownKeys();
        if (Array.Find(keys, key => !table.Has(key)) is { } missing)
        {
            throw table.Error(missing, $"is missing. Give all of: {string.Join(", ", keys)}.");
        }
    }

    private static void RequireWith(ProfileTable table, string key, string companion)
    {
        if (table.Has(key) && !table.Has(companion))
        {
            throw table.Error(key, $"needs '{companion}' beside it.");
        }
    }
}
