using Radio.Devices.Text;
using Radio.Theory;

namespace Radio.Devices.Profiles;

/// <summary>Reads the boards, paths, interferers and faults under [loopback].</summary>
internal static class LoopbackBenchReader
{
    private const double MostPpm = 200;
    private const double MostClockPpm = 50_000;
    private const double MostDopplerHz = 100;
    private const int MostInterferers = 32;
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
            Paths = ReadPaths(loopback),
            Interferers = ReadInterferers(loopback),
            Faults = [.. loopback.Tables("fault").Select(ReadFault)],
            RandomFaultsPerMinute = loopback.Number("random_faults_per_minute", 0, 6000) ?? 0,
            RandomFaultKinds = ReadRandomFaultKinds(loopback) ?? LoopbackBench.Ideal.RandomFaultKinds,
        };
    }

    private static LoopbackStation ReadStation(ProfileTable? table, LoopbackBoard common)
    {
        LoopbackBoard board = ReadBoard(table, common);
        ProfileTable? transmit = table?.Table("tx");
        ProfileTable? receive = table?.Table("rx");
        bool oneBoard = transmit is null && receive is null;
        return oneBoard ? new(board) : new(ReadBoard(transmit, board), ReadBoard(receive, board));
    }

    private static LoopbackBoard ReadBoard(ProfileTable? table, LoopbackBoard inherited)
    {
        if (table is null)
        {
            return inherited;
        }

        double? Ppm(string key) => table.Number(key, -MostPpm, MostPpm, Unit.PartsPerMillion);

        double? RxGainDb() => table.Number("rx_gain", 0, LoopbackBoard.MostRxGainDb, Unit.Decibels);

        double? both = Ppm("ppm");
        double? clockPpm = table.Number("clock_ppm", -MostClockPpm, MostClockPpm, Unit.PartsPerMillion);
        return new LoopbackBoard
        {
            CarrierPpm = Ppm("carrier_ppm") ?? both ?? inherited.CarrierPpm,
            ClockPpm = clockPpm ?? both ?? inherited.ClockPpm,
            Oscillator = ReadOscillator(table, inherited.Oscillator),
            Bits = (int?)table.Whole("bits", 4, 16) ?? inherited.Bits,
            TxLevelDbfs = table.Number("tx_level", -60, 0, Unit.Decibels) ?? inherited.TxLevelDbfs,
            RxGainDb = table.IsWord("rx_gain", "auto") ? null : RxGainDb() ?? inherited.RxGainDb,
            DcDbfs = table.Number("dc", -120, -6, Unit.Decibels) ?? inherited.DcDbfs,
            ImageDb = table.Number("image", -120, -10, Unit.Decibels) ?? inherited.ImageDb,
            TxImageDb = table.Number("tx_image", -120, -10, Unit.Decibels) ?? inherited.TxImageDb,
            LeakDbc = table.Number("leak", -120, 0, Unit.Decibels) ?? inherited.LeakDbc,
            DroopDb = table.Number("droop", 0, 30, Unit.Decibels) ?? inherited.DroopDb,
            TxSwapsIq = table.Flag("tx_swap_iq") ?? inherited.TxSwapsIq,
            RxSwapsIq = table.Flag("rx_swap_iq") ?? inherited.RxSwapsIq,
            PhaseNoiseDegrees = table.Number("phase_noise", 0, 30, Unit.Degrees) ?? inherited.PhaseNoiseDegrees,
            Compression = table.Number("compression", 0, 10) ?? inherited.Compression,
            LatencySamples = (int)(table.Whole("latency", 0, 1 << 22) ?? inherited.LatencySamples),
            BufferSeconds = table.Number("buffer", 0.01, 2, Unit.Seconds) ?? inherited.BufferSeconds,
        };
    }

    private static LoopbackOscillator ReadOscillator(ProfileTable table, LoopbackOscillator inherited)
    {
        var oscillator = new LoopbackOscillator
        {
            WanderPpb = table.Number("wander_ppb", 0, 100) ?? inherited.WanderPpb,
            FrequencyNoisePpb = table.Number("frequency_noise_ppb", 0, 10) ?? inherited.FrequencyNoisePpb,
            DriftPpbPerSecond = table.Number("drift_ppb", -500, 500) ?? inherited.DriftPpbPerSecond,
            JumpPpb = table.Number("jump_ppb", -10_000, 10_000) ?? inherited.JumpPpb,
            JumpEverySeconds = table.Number("jump_every", 0.01, MostSeconds, Unit.Seconds) ?? inherited.JumpEverySeconds,
        };
        return oscillator is { JumpPpb: not 0, JumpEverySeconds: 0 }
            ? throw table.Error("jump_ppb", "needs 'jump_every' beside it.")
            : oscillator;
    }

    private static List<LoopbackPath> ReadPaths(ProfileTable loopback)
    {
        // Fading under [loopback] itself is that of every link whose path does not give its own.
        LoopbackPath common = ReadFading(loopback, new LoopbackPath(default, default));
        List<LoopbackPath> paths = [];
        bool IsGiven(Station from, Station to) => paths.Exists(path => path.From == from && path.To == to);

        foreach (ProfileTable table in loopback.Tables("path"))
        {
            LoopbackPath path = ReadPath(table, common);
            if (IsGiven(path.From, path.To))
            {
                string ends = $"from {Profile.KeyOf(path.From)} to {Profile.KeyOf(path.To)}";
                throw table.Error($"the path {ends} is given twice. Join the two into one.");
            }

            paths.Add(path);
        }

        return
        [
            .. paths,
            .. from sender in Enum.GetValues<Station>()
               from listener in Enum.GetValues<Station>()
               where common.FadingHz > 0 && sender != listener && !IsGiven(sender, listener)
               select common with { From = sender, To = listener },
        ];
    }

    private static LoopbackPath ReadFading(ProfileTable table, LoopbackPath inherited)
    {
        LoopbackPath path = inherited with
        {
            FadingHz = ReadDopplerHz(table) ?? inherited.FadingHz,
            RicianKDb = ReadRicianKDb(table) ?? (table.Has("fading") ? null : inherited.RicianKDb),
            FlatFading = table.Flag("flat_fading") ?? inherited.FlatFading,
        };
        if (inherited.FadingHz == 0)
        {
            RequireWith(table, "rician_k", "fading");
            RequireWith(table, "flat_fading", "fading");
        }

        return path;
    }

    private static double? ReadDopplerHz(ProfileTable table) => table.Number("fading", 0, MostDopplerHz, Unit.Hertz);

    private static double? ReadRicianKDb(ProfileTable table) => table.Number("rician_k", -30, 60, Unit.Decibels);

    private static LoopbackPath ReadPath(ProfileTable table, LoopbackPath common)
    {
        Station? from = table.Choice<Station>("from");
        Station? to = table.Choice<Station>("to");
        LoopbackPath inherited = from == to ? new(default, default) : common;
        LoopbackPath path = ReadFading(table, inherited) with
        {
            From = from ?? default,
            To = to ?? default,
            LevelDb = table.Number("level", -100, 120, Unit.Decibels),
            DelaySamples = table.Number("delay", 0, MostDelaySamples) ?? 0,
            Echoes = [.. table.Tables("echoes").Select(ReadEcho)],
            StepAtSeconds = table.Number("step_at", 0, MostSeconds, Unit.Seconds) ?? 0,
            StepDb = table.Number("step", -100, 100, Unit.Decibels) ?? 0,
        };
        Require(table, "from", "to");
        RequireWith(table, "step", "step_at");
        RequireWith(table, "step_at", "step");
        if ((from == to) != table.Has("level"))
        {
            throw table.Error("level", from == to
                ? "is missing. Give the self-interference in dB above the noise."
                : "is only for a path from a station to itself. The others take theirs from loopback.gains.");
        }

        return path.Echoes.Count <= MostEchoes
            ? path
            : throw table.Error("echoes", $"may hold {MostEchoes} echoes at most.");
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

    private static LoopbackInterferer[] ReadInterferers(ProfileTable loopback)
    {
        IReadOnlyList<ProfileTable> tables = loopback.Tables("interferer");
        return tables.Count <= MostInterferers
            ? [.. tables.Select(ReadInterferer)]
            : throw loopback.Error("interferer", $"may be given {MostInterferers} times at most.");
    }

    private static LoopbackInterferer ReadInterferer(ProfileTable table)
    {
        Station station = table.Choice<Station>("station") ?? default;
        var interferer = new LoopbackInterferer(station, table.Number("level", -100, 120, Unit.Decibels) ?? 0)
        {
            ToneHz = table.Number("tone", -1e9, 1e9, Unit.Hertz),
            DriftHzPerSecond = table.Number("drift", -1e5, 1e5, Unit.Hertz) ?? 0,
            BurstSeconds = table.Number("burst", 1e-5, MostSeconds, Unit.Seconds),
            Duty = table.Number("duty", 1e-4, 1) ?? 1,
            FadingHz = ReadDopplerHz(table) ?? 0,
            RicianKDb = ReadRicianKDb(table),
            FromSeconds = table.Number("at", 0, MostSeconds, Unit.Seconds) ?? 0,
            UntilSeconds = table.Number("until", 0, MostSeconds, Unit.Seconds) ?? double.PositiveInfinity,
        };
        Require(table, "station", "level");
        RequireWith(table, "drift", "tone");
        RequireWith(table, "burst", "duty");
        RequireWith(table, "duty", "burst");
        RequireWith(table, "rician_k", "fading");
        return interferer.UntilSeconds > interferer.FromSeconds
            ? interferer
            : throw table.Error("until", "must be later than 'at'.");
    }

    private static LoopbackFaultKind[]? ReadRandomFaultKinds(ProfileTable loopback)
    {
        const string Key = "random_fault_kinds";
        LoopbackFaultKind[]? kinds = loopback.Choices<LoopbackFaultKind>(Key);
        return kinds is [] ? throw loopback.Error(Key, "must name at least one kind of fault.") : kinds;
    }

    private static LoopbackFault ReadFault(ProfileTable table)
    {
        var fault = new LoopbackFault(
            table.Choice<Station>("station") ?? default,
            table.Choice<LoopbackFaultKind>("kind") ?? default,
            table.Number("at", 0, MostSeconds, Unit.Seconds) ?? 0,
            (int)(table.Whole("samples", 1, 100_000_000) ?? 0))
        {
            EverySeconds = table.Number("every", 0.01, MostSeconds, Unit.Seconds),
            UntilSeconds = table.Number("until", 0, MostSeconds, Unit.Seconds),
        };
        bool hasLength = fault.Kind is not (LoopbackFaultKind.Unplug or LoopbackFaultKind.Mute);
        Require(table, hasLength ? ["station", "kind", "at", "samples"] : ["station", "kind", "at"]);
        RequireWith(table, "until", "every");
        return fault.UntilSeconds <= fault.AtSeconds ? throw table.Error("until", "must be later than 'at'.") : fault;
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
