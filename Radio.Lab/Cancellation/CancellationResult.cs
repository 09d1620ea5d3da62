namespace Radio.Lab.Cancellation;

/// <summary>How well the canceller did on the part of a recording that it was not fitted on.</summary>
internal sealed record CancellationResult
{
    public int Format { get; } = 1;

    /// <summary>Received power, without its DC, over what the linear model leaves.</summary>
    public required double LinearDb { get; init; }

    /// <summary>The same with the IQ image and the amplifier's nonlinearity.</summary>
    public required double TotalDb { get; init; }

    /// <summary>
    /// The DC's power over that of the rest of the received signal. Neither figure above counts its removal.
    /// </summary>
    public required double DcDb { get; init; }

    /// <summary>Receive index minus transmit index of the strongest path.</summary>
    public required long DelaySamples { get; init; }

    public required int FittedSamples { get; init; }

    public required int ScoredSamples { get; init; }

    /// <summary>The branches that validation chose.</summary>
    public required IReadOnlyList<string> Branches { get; init; }

    public required int LinearTaps { get; init; }

    /// <summary>The free taps of each further branch.</summary>
    public required int NonlinearTaps { get; init; }

    public required double? SampleRate { get; init; }
}
