using System.Diagnostics;
using Radio.Devices.Soapy;
using Radio.Devices.Soapy.Binding;
using Radio.Devices.Soapy.Streaming;
using Radio.Devices.Text;
using Radio.Dsp;
using Radio.Dsp.FrontEnd;

namespace Radio.Devices.Diagnosis;

/// <summary>
/// Receives for a moment, to see whether the samples arrive whole and in time, and how strong they are.
/// </summary>
internal static class ReceiveTrial
{
    private const double Seconds = 1;
    private const int BlockLength = 16 * WindowStatistics.Length;

    /// <summary>
    /// A board that cannot report losses shows them only by delivering less than this share of its rate.
    /// </summary>
    private const double LeastShareOfRate = 0.95;

    public static IReadOnlyList<Finding> Run(
        Chain chain, bool trustsStamps, string section, CancellationToken cancellation)
    {
        double rateHz = chain.Channel.SampleRateHz;
        using RxStream stream = new(chain.Channel, chain.Wanted.StreamArguments);
        List<Finding> findings = [];
        stream.Started = () =>
            chain.OnStreamStarted(warning => findings.Add(new Finding(section, Verdict.Note, warning)));
        BoardFaults faults = new(warn: _ => { }, advise: _ => "");
        BoardReceiver receiver = new(stream, rateHz, trustsStamps, needsStamps: false, faults);
        Complex32[] block = new Complex32[BlockLength];
        ClippingMeter clipping = new();

        // The first block pays for starting the stream and compiling the code.
        Fill(receiver, block, cancellation);
        double loudest = WindowStatistics.Measure(block, default).Power;
        long began = Stopwatch.GetTimestamp(), samples = 0;
        for (; samples < Seconds * rateHz; samples += BlockLength)
        {
            Fill(receiver, block, cancellation);
            for (int start = 0; start < BlockLength; start += WindowStatistics.Length)
            {
                WindowStatistics window = WindowStatistics.Measure(block.AsSpan(start), default);
                loudest = Math.Max(loudest, window.Power);
                clipping.Add(window);
            }
        }

        double seconds = Stopwatch.GetElapsedTime(began).TotalSeconds;
        bool tooFew = samples + stream.Mtu < LeastShareOfRate * rateHz * seconds;
        string pace = $"Received {samples:N0} samples in {seconds:0.00} s";
        findings.Add(JudgePace(section, pace, faults.Counters.Overflows, tooFew, rateHz));
        findings.Add(JudgeLevel(section, chain, clipping.TakeLevelDbfs(), loudest));
        return findings;
    }

    private static Finding JudgePace(string section, string pace, long overflows, bool tooFew, double rateHz)
    {
        string cure = $"Lower sample_rate or oversample, which give {Quantity.Rate(rateHz)}, "
            + "give the board a faster port of its own, or close other programs.";
        if (overflows > 0)
        {
            return new(section, Verdict.Problem, $"{pace}; overflows: {overflows}. {cure}");
        }

        return tooFew
            ? new(section, Verdict.Note, $"{pace}, which is too few: the board may lose samples without saying so. {cure}")
            : new(section, Verdict.Ok, $"{pace}, with no overflow.");
    }

    private static Finding JudgeLevel(string section, Chain chain, double? clippedDbfs, double loudestPower)
    {
        string gain = $"at a receive gain of {chain.Gain.TotalDb:0.#} dB";
        if (clippedDbfs is null)
        {
            return new(
                section, Verdict.Ok, $"The loudest signal was {Decibels.FromPower(loudestPower):0.0} dBFS {gain}.");
        }

        Verdict verdict = chain.Wanted.HasFixedGain ? Verdict.Problem : Verdict.Note;
        const string Cure = "Look for a strong transmitter nearby.";
        return new(section, verdict, $"The receiver clips {gain}, with about {clippedDbfs:0} dBFS. {Cure}");
    }

    private static void Fill(BoardReceiver receiver, Span<Complex32> block, CancellationToken cancellation)
    {
        while (!block.IsEmpty)
        {
            block = block[receiver.Read(block, cancellation).Count..];
        }
    }
}
