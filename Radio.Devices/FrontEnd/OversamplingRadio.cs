using Radio.Dsp;
using Radio.Dsp.Resampling;

namespace Radio.Devices.FrontEnd;

/// <summary>
/// Offers a radio that runs at a multiple of the modem's rate as one that runs at that rate. The filters' delays are
/// taken out of the samples' numbers, and show only as a slightly longer lead.
/// </summary>
internal sealed class OversamplingRadio : RadioWrapper
{
    private static readonly Complex32[] Zeros = new Complex32[PolyphaseFilter.TapsPerBranch];

    private readonly int _factor;
    private readonly UpConverter _up;
    private readonly DownConverter _down;
    private readonly Complex32[] _received;

    private OversamplingRadio(IRadio board, Oversampling oversampling)
        : base(board)
    {
        _factor = oversampling.Factor;
        _up = new UpConverter(_factor, oversampling.OffsetQuarters);
        _down = new DownConverter(_factor, oversampling.OffsetQuarters);
        _received = new Complex32[(DownConverter.LongestOutput + PolyphaseFilter.TapsPerBranch) * _factor];
        Info = board.Info with
        {
            SampleRateHz = board.Info.ModemRateHz,
            LeadSamples = (board.Info.LeadSamples / _factor) + (2 * PolyphaseFilter.Reach),
            Oversampling = null,
        };
    }

    public override RadioInfo Info { get; }

    public override RadioCounters Counters
    {
        get
        {
            RadioCounters counters = base.Counters;
            return counters with { DroppedSamples = (counters.DroppedSamples + _factor - 1) / _factor };
        }
    }

    /// <summary>The radio at the modem's rate: itself, unless it oversamples.</summary>
    public static IRadio AtModemRate(IRadio radio) =>
        radio.Info.Oversampling is { Factor: > 1 } oversampling ? new OversamplingRadio(radio, oversampling) : radio;

    public override RadioRead Read(Span<Complex32> destination, CancellationToken cancellation)
    {
        bool afterUnknownGap = false;
        while (_down.Ready == 0)
        {
            // Reading more than is needed could wait for samples that a lock-step medium cannot make yet.
            int needed = _down.InputFor(Math.Min(destination.Length, DownConverter.LongestOutput));
            RadioRead read = base.Read(_received.AsSpan(0, needed), cancellation);
            if (read.Count == 0)
            {
                return new RadioRead(0, _down.NextOutput);
            }

            afterUnknownGap |= read.AfterUnknownGap;
            _down.Add(_received.AsSpan(0, read.Count), read.FirstSample);
        }

        long first = _down.NextOutput;
        return new RadioRead(_down.Take(destination), first, afterUnknownGap);
    }

    public override void Write(ReadOnlySpan<Complex32> samples, long firstSample, CancellationToken cancellation)
    {
        // Skipped samples are silence, into which the filter rings out.
        Convert(Zeros.AsSpan(0, (int)Math.Min(firstSample - _up.NextInput, Zeros.Length)), cancellation);
        _up.NextInput = firstSample;
        Convert(samples, cancellation);
    }

    private void Convert(ReadOnlySpan<Complex32> samples, CancellationToken cancellation)
    {
        for (int done = 0; done < samples.Length; done += UpConverter.LongestInput)
        {
            long first = _up.NextOutput;
            int count = Math.Min(samples.Length - done, UpConverter.LongestInput);
            if (_up.Convert(samples.Slice(done, count)) is { IsEmpty: false } converted)
            {
                base.Write(converted, first, cancellation);
            }
        }
    }
}
