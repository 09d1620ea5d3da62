namespace Radio.Devices.Profiles;

/// <summary>One simulated board. Every default is that of a perfect one.</summary>
internal sealed record LoopbackBoard
{
    public const double MostRxGainDb = 60;

    public double CarrierPpm { get; init; }

    public double ClockPpm { get; init; }

    public LoopbackOscillator Oscillator { get; init; }

    /// <summary>The converters' depth, or null for converters that neither round nor clip.</summary>
    public int? Bits { get; init; }

    /// <summary>
    /// The rms level at the transmit converter when the station sends at full power, or null for the usual one.
    /// </summary>
    public double? TxLevelDbfs { get; init; }

    /// <summary>A fixed receive gain, or null for an automatic one.</summary>
    public double? RxGainDb { get; init; }

    /// <summary>The offset at the receive converter.</summary>
    public double? DcDbfs { get; init; }

    /// <summary>The receiver's mirror image, relative to the signal.</summary>
    public double? ImageDb { get; init; }

    /// <summary>The transmitter's mirror image, relative to the signal.</summary>
    public double? TxImageDb { get; init; }

    /// <summary>The carrier that the transmitter leaks, relative to its full power.</summary>
    public double? LeakDbc { get; init; }

    /// <summary>What the filter of each chain takes from the outermost subcarriers.</summary>
    public double DroopDb { get; init; }

    public bool TxSwapsIq { get; init; }

    public bool RxSwapsIq { get; init; }

    /// <summary>The rms phase error of each oscillator, with a corner at 1 kHz.</summary>
    public double PhaseNoiseDegrees { get; init; }

    /// <summary>c in the amplifier's x(1 - c|x|²), with x as a share of full scale.</summary>
    public double Compression { get; init; }

    /// <summary>Samples that pass before a separate transmit board sends its first one.</summary>
    public int LatencySamples { get; init; }

    /// <summary>How much a stream holds while the station is not looking.</summary>
    public double BufferSeconds { get; init; } = 0.25;
}

/// <summary>How an oscillator's frequency moves. It drives a board's carriers and its sample clock alike.</summary>
internal readonly record struct LoopbackOscillator
{
    /// <summary>The Allan deviation at 1 s of the frequency's random walk.</summary>
    public double WanderPpb { get; init; }

    /// <summary>The Allan deviation at 1 s of white frequency noise.</summary>
    public double FrequencyNoisePpb { get; init; }

    /// <summary>The drift at the start. It dies away as the board warms up.</summary>
    public double DriftPpbPerSecond { get; init; }

    /// <summary>A step of the frequency, up and down in turn.</summary>
    public double JumpPpb { get; init; }

    public double JumpEverySeconds { get; init; }

    public bool IsSteady => this is { WanderPpb: 0, FrequencyNoisePpb: 0, DriftPpbPerSecond: 0, JumpPpb: 0 };
}
