using Radio.Dsp;
using Radio.Dsp.Ofdm;
using Radio.Dsp.Synchronisation;
using static Radio.Dsp.Ofdm.Numerology;

namespace Radio.Link.Frames;

/// <summary>A header that a search has decoded.</summary>
/// <param name="Modem">Holds its bytes.</param>
/// <param name="Timing">Where it began, and on what carrier.</param>
/// <param name="Mirrored">Its spectrum was the wrong way round, as when I and Q are swapped.</param>
internal readonly record struct FoundHeader(HeaderModem Modem, FrameTiming Timing, bool Mirrored);

/// <summary>Finds some stations' headers, which must be of one length, at any time and carrier offset.</summary>
internal sealed class HeaderSearch
{
    // The detector's rough start is good to within this.
    private const int SlackSamples = 64;

    // Noise does not pass the first. A symbol that holds only pilots can, but not the second.
    private const float PresentSnr = 1, UnmistakableSnr = 5;

    private readonly HeaderModem[] _modems;
    private readonly SyncDetector _detector;
    private readonly OfdmDemodulator _demodulator;
    private readonly Cells[] _signatures;
    private readonly Cells _rows;
    private readonly Complex32[] _conjugated;
    private double _locatedStart;

    public HeaderSearch(FrameLayout layout, params HeaderModem[] modems)
    {
        _modems = modems;
        _detector = new SyncDetector(layout.Numerology) { NeedsBroadMatch = !layout.Air.AssumesStillChannel };
        _demodulator = new OfdmDemodulator(layout.Numerology);
        _rows = new Cells(modems[0].Symbols * UsedSubcarriers);
        _conjugated = new Complex32[modems[0].Symbols * layout.SymbolSamples];

        IEnumerable<Cells> syncs = modems.Select(modem => References.Sync(modem.Sender));
        IEnumerable<Cells> mirrored = layout.Air.AssumesStillChannel ? [] : syncs.Select(Mirror);
        _signatures = [.. syncs.Concat(mirrored).Select(SyncDetector.Signature)];
    }

    /// <summary>Sync symbols that were recognised, but whose headers did not decode.</summary>
    public long Undecoded { get; private set; }

    /// <summary>Called with the place of each of those that can be nothing else.</summary>
    public Action<double>? OnUndecoded { get; init; }

    private int HeaderSamples => _conjugated.Length;

    /// <summary>Scans on to the next header that decodes.</summary>
    public FoundHeader? Next(SampleWindow window)
    {
        while (_detector.Next(window, HeaderSamples + SlackSamples) is FrameTiming likely)
        {
            if (!window.Holds((long)likely.Start - SlackSamples, HeaderSamples + (2 * SlackSamples))
                || _detector.Identify(window, likely, _signatures) is not (int signature, FrameTiming rough))
            {
                continue;
            }

            HeaderModem modem = _modems[signature % _modems.Length];
            bool mirrored = signature >= _modems.Length;
            rough = mirrored ? rough with { CyclesPerSample = -rough.CyclesPerSample } : rough;
            if (Read(window, modem, rough, mirrored) is FrameTiming exact)
            {
                return new(modem, exact, mirrored);
            }

            Undecoded += modem.SyncSnr > PresentSnr ? 1 : 0;
            if (modem.SyncSnr > UnmistakableSnr)
            {
                OnUndecoded?.Invoke(_locatedStart);
            }
        }

        return null;
    }

    /// <summary>The symbol whose samples are the conjugates of this one's.</summary>
    private static Cells Mirror(Cells symbol)
    {
        Cells mirrored = new(UsedSubcarriers);
        for (int column = 0; column < UsedSubcarriers; column++)
        {
            mirrored[column] = symbol[UsedSubcarriers - 1 - column].Conjugate;
        }

        return mirrored;
    }

    private FrameTiming? Read(SampleWindow window, HeaderModem modem, FrameTiming timing, bool mirrored)
    {
        Demodulate(window, timing, mirrored);
        modem.Locate(_rows);
        timing = timing with { Start = timing.Start + modem.DelaySamples };
        _locatedStart = timing.Start;
        if (!(double.IsFinite(timing.Start) && window.Holds((long)Math.Round(timing.Start), HeaderSamples)))
        {
            return null;
        }

        Demodulate(window, timing, mirrored);
        return modem.TryRead(_rows)
            ? new FrameTiming(timing.Start + modem.DelaySamples, 0, timing.CyclesPerSample + modem.CyclesPerSample)
            : null;
    }

    private void Demodulate(SampleWindow window, FrameTiming timing, bool mirrored)
    {
        ReadOnlySpan<Complex32> samples = window.Slice((long)Math.Round(timing.Start), HeaderSamples);
        if (mirrored)
        {
            Conjugation.Apply(samples, _conjugated);
            samples = _conjugated;
        }

        _demodulator.Demodulate(samples, timing, _rows);
    }
}
