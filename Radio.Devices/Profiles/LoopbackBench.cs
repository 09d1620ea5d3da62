using Radio.Theory;

namespace Radio.Devices.Profiles;

/// <summary>The imperfections of a simulated bench. With nothing set it is the paper's channel.</summary>
internal sealed record LoopbackBench
{
    public static LoopbackBench Ideal { get; } = new();

    public LoopbackStation A { get; init; } = LoopbackStation.Ideal;

    public LoopbackStation B { get; init; } = LoopbackStation.Ideal;

    public LoopbackStation Relay { get; init; } = LoopbackStation.Ideal;

    /// <summary>The paths that are more than a gain and a phase.</summary>
    public IReadOnlyList<LoopbackPath> Paths { get; init; } = [];

    public IReadOnlyList<LoopbackFault> Faults { get; init; } = [];

    /// <summary>The mean rate, over the whole bench, of faults drawn from the seed.</summary>
    public double RandomFaultsPerMinute { get; init; }

    public LoopbackStation this[Station station] => station switch
    {
        Station.A => A,
        Station.B => B,
        _ => Relay,
    };
}

/// <summary>A station's simulated boards.</summary>
/// <param name="Transmit">The board that sends.</param>
/// <param name="Receive">The board that receives.</param>
/// <param name="TwoBoards">They are separate boards, with no common counter and no time stamps.</param>
internal sealed record LoopbackStation(LoopbackBoard Transmit, LoopbackBoard Receive, bool TwoBoards = true)
{
    /// <summary>One full-duplex board with time stamps.</summary>
    public LoopbackStation(LoopbackBoard board)
        : this(board, board, TwoBoards: false)
    {
    }

    public static LoopbackStation Ideal { get; } = new(new LoopbackBoard());
}

/// <summary>One simulated board. Every default is that of a perfect one.</summary>
internal sealed record LoopbackBoard
{
    public const double MostRxGainDb = 60;

    public double CarrierPpm { get; init; }

    public double ClockPpm { get; init; }

    /// <summary>The converters' depth, or null for converters that neither round nor clip.</summary>
    public int? Bits { get; init; }

    /// <summary>The rms level at the transmit converter when the station sends at full power, or null for the usual one.</summary>
    public double? TxLevelDbfs { get; init; }

    /// <summary>A fixed receive gain, or null for an automatic one.</summary>
    public double? RxGainDb { get; init; }

    /// <summary>The offset at the receive converter.</summary>
    public double? DcDbfs { get; init; }

    /// <summary>The receiver's mirror image, relative to the signal.</summary>
    public double? ImageDb { get; init; }

    /// <summary>The transmitter's mirror image, relative to the signal.</summary>
    public double? TxImageDb { get; init; }

    /// <summary>The rms phase error of each oscillator, with a corner at 1 kHz.</summary>
    public double PhaseNoiseDegrees { get; init; }

    /// <summary>c in the amplifier's x(1 - c|x|²), with x as a share of full scale.</summary>
    public double Compression { get; init; }

    /// <summary>Samples that pass before a separate transmit board sends its first one.</summary>
    public int LatencySamples { get; init; }

    /// <summary>How much a stream holds while the station is not looking.</summary>
    public double BufferSeconds { get; init; } = 0.25;
}

/// <summary>What a path does beyond its gain. A path from a station to itself is self-interference.</summary>
internal sealed record LoopbackPath(Station From, Station To)
{
    /// <summary>Self-interference only: its level above the noise in a used subcarrier.</summary>
    public double? LevelDb { get; init; }

    public double DelaySamples { get; init; }

    public IReadOnlyList<LoopbackEcho> Echoes { get; init; } = [];

    /// <summary>The air time from which the gain is <see cref="StepDb"/> higher.</summary>
    public double StepAtSeconds { get; init; }

    public double StepDb { get; init; }

    /// <summary>The highest Doppler shift of the fading, or zero for a steady path.</summary>
    public double FadingHz { get; init; }

    /// <summary>The steady power over the scattered power (Rician K), or null for Rayleigh fading.</summary>
    public double? RicianKDb { get; init; }
}

/// <summary>A later copy of a path's signal. All three figures are relative to the first arrival.</summary>
internal readonly record struct LoopbackEcho(double DelaySamples, double GainDb, double PhaseDegrees);

/// <summary>A fault of a station's boards, at an air time.</summary>
internal readonly record struct LoopbackFault(Station Station, LoopbackFaultKind Kind, double AtSeconds, int Samples);

internal enum LoopbackFaultKind
{
    /// <summary>Received samples are lost, and the board says so.</summary>
    Overflow,

    /// <summary>Received samples are lost, and the board does not say so.</summary>
    Slip,

    /// <summary>The transmitter falls silent. Without time stamps, all that follows leaves that much later.</summary>
    Underflow,

    /// <summary>Samples to be sent are thrown away.</summary>
    LateBurst,

    /// <summary>The board is gone.</summary>
    Unplug,
}
