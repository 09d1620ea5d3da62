using Radio.Devices;
using Radio.Devices.Profiles;
using Radio.Dsp;
using Radio.Loopback.Physics;
using Radio.Theory;

namespace Radio.Loopback;

/// <summary>All that is true of a simulated channel. Only the medium and the final report may see it.</summary>
/// <param name="Gains">The SNR of each link in a used subcarrier, with its sender at full power.</param>
/// <param name="Seed">Fixes the noise, the phases, the start times, the fading and the random faults.</param>
internal sealed record MediumSettings(Gains Gains, long Seed = 1)
{
    public const int LockStepLeadSamples = 46_000;

    public double SampleRateHz { get; init; } = 2e6;

    public double UplinkHz { get; init; } = 915e6;

    public double DownlinkHz { get; init; } = 2450e6;

    /// <summary>Follow the wall clock and drop what is late, instead of waiting for the stations.</summary>
    public bool Realtime { get; init; }

    /// <summary>How far ahead stations write in real time.</summary>
    public double RealtimeLeadSeconds { get; init; } = 0.023;

    public LoopbackBench Bench { get; init; } = LoopbackBench.Ideal;

    public bool InBand => Gains.HasDirectLink || UplinkHz == DownlinkHz;

    /// <summary>The frequency on which a station sends.</summary>
    public double CarrierHz(Station sender) => sender == Station.Relay && !InBand ? DownlinkHz : UplinkHz;

    /// <summary>What a station is told about its radio.</summary>
    public RadioInfo InfoFor(Station station)
    {
        LoopbackStation boards = Bench[station];
        int lead = Realtime ? Samples(RealtimeLeadSeconds) : LockStepLeadSamples;
        if (boards.TwoBoards)
        {
            // With no time stamps to aim at, a station keeps its transmit buffer half full.
            lead = Math.Max(lead, Samples(boards.Transmit.BufferSeconds / 2));
        }

        return new RadioInfo(SampleRateHz, InBand, SharedClock: !boards.TwoBoards, Paced: Realtime, lead);
    }

    /// <summary>A station's receive converter, or null if its board passes the samples on as they are.</summary>
    public ConverterSettings? ConverterFor(Station station)
    {
        LoopbackBoard board = Bench[station].Receive;
        if (board is { Bits: null, DcDbfs: null, ImageDb: null })
        {
            return null;
        }

        Complex32 phase = Complex32.Phasor(new SeededRandom(Seed, Draw.Converter, (int)station).NextRadians());
        return new ConverterSettings(board.Bits ?? 16, board.DcDbfs is { } dc ? phase * (float)Decibels.ToAmplitude(dc) : default);
    }

    public int Samples(double seconds) => (int)Math.Round(seconds * SampleRateHz);
}
