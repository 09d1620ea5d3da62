using Radio.Dsp;
using Radio.Dsp.Ofdm;
using Radio.Dsp.Synchronisation;
using static Radio.Dsp.Ofdm.Numerology;

namespace Radio.Link.Frames;

/// <summary>Finds some stations' headers, which must be of one length, at any time and carrier offset.</summary>
internal sealed class HeaderSearch(Numerology numerology, params HeaderModem[] modems)
{
    private const int SlackSamples = 64;

    private readonly SyncDetector _detector = new(numerology);
    private readonly Cells[] _signatures = Array.ConvertAll(modems, modem => SyncDetector.Signature(References.Sync(modem.Sender)));
    private readonly OfdmDemodulator _demodulator = new(numerology);
    private readonly Cells _rows = new(modems[0].Symbols * UsedSubcarriers);

    private int HeaderSamples => _rows.Length / UsedSubcarriers * numerology.SymbolSamples;

    /// <summary>Scans on to the next header that decodes, whose bytes are then in the modem returned.</summary>
    public (HeaderModem Modem, FrameTiming Timing)? Next(SampleWindow window)
    {
        while (_detector.Next(window, HeaderSamples + SlackSamples) is FrameTiming likely)
        {
            if (window.Holds((long)likely.Start - SlackSamples, HeaderSamples + (2 * SlackSamples))
                && _detector.Identify(window, likely, _signatures) is (int sender, FrameTiming rough)
                && Read(window, modems[sender], rough) is FrameTiming exact)
            {
                return (modems[sender], exact);
            }
        }

        return null;
    }

    private FrameTiming? Read(SampleWindow window, HeaderModem modem, FrameTiming timing)
    {
        Demodulate(window, timing);
        modem.Locate(_rows);
        timing = timing with { Start = timing.Start + modem.DelaySamples };
        if (!(double.IsFinite(timing.Start) && window.Holds((long)Math.Round(timing.Start), HeaderSamples)))
        {
            return null;
        }

        Demodulate(window, timing);
        return modem.TryRead(_rows) ? new FrameTiming(timing.Start + modem.DelaySamples, 0, timing.CyclesPerSample + modem.CyclesPerSample) : null;
    }

    private void Demodulate(SampleWindow window, FrameTiming timing) =>
        _demodulator.Demodulate(window.Slice((long)Math.Round(timing.Start), HeaderSamples), timing, _rows);
}
