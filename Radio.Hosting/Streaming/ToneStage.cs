using System.Runtime.InteropServices;
using Radio.Devices.Text;
using Radio.Dsp;
using Radio.Dsp.Interference;
using Radio.Dsp.Ofdm;
using Radio.Hosting.Reporting;
using Radio.Theory;

namespace Radio.Hosting.Streaming;

/// <summary>Subtracts tones from a station's blocks, and tells the user of those that are not ordinary.</summary>
internal sealed class ToneStage(double sampleRateHz, TroubleLog troubles, Duplex duplex)
{
    // The signal's power is the least of some measurements. They span more blocks than a new tone needs to be found,
    // so that neither it nor a burst passes for signal, and fewer than the stations sound for.
    private const int BlocksPerMeasurement = 8;
    private const int Measurements = 8;

    private const int BlocksBetweenReports = 1024;

    // Two boards 40 ppm apart at 2.45 GHz and 2 MS/s put a leaked carrier this far from the centre.
    private const double LeakReachCyclesPerSample = 0.05;

    // Levels relative to the signal from which a tone is worth a word. Boards leak at -30 dBc and below. Elsewhere in
    // the band, a tone at -45 dB is 22 dB under the signal of its subcarrier.
    private const double LeastLeakDb = -28;
    private const double LeastStrangerDb = -45;

    // Until the link is up, what is heard may be only noise.
    private const double LeastWithoutLinkDb = 20;

    private readonly ToneCanceller _canceller = new();
    private readonly float[] _recentPowers = new float[Measurements];
    private double _signalPower;
    private float _loudestPower;
    private long _blocks;
    private long _nextReportBlock;

    public void Clean(ReceivedBlock block, bool linkHasBeenUp)
    {
        _canceller.Cancel(block.Samples, block.FirstSample, block.AfterUnknownGap);

        // In half duplex most blocks hold no signal, so a measurement is the loudest of its blocks instead of the last.
        bool ends = ++_blocks % BlocksPerMeasurement == 0;
        _loudestPower = ends || duplex == Duplex.Half ? Math.Max(_loudestPower, PowerOf(block.Samples)) : 0;
        if (ends)
        {
            MeasureSignal();
            if (_canceller.Tones.Count > 0 && _signalPower > 0 && _blocks >= _nextReportBlock)
            {
                Report(linkHasBeenUp);
            }
        }
    }

    private static bool MayBeLeak(ToneTracker tone) => Math.Abs(tone.CyclesPerSample) < LeakReachCyclesPerSample;

    private static float PowerOf(ReadOnlySpan<Complex32> samples)
    {
        float energy = Floats.SumOfSquares(MemoryMarshal.Cast<Complex32, float>(samples));
        return float.IsFinite(energy) ? energy / samples.Length : 0;
    }

    // The highest so far is kept, because an idle link sends little more than its headers.
    private void MeasureSignal()
    {
        _recentPowers[_blocks / BlocksPerMeasurement % Measurements] = _loudestPower;
        _loudestPower = 0;
        _signalPower = Math.Max(_signalPower, Floats.Min(_recentPowers));
    }

    private void Report(bool linkHasBeenUp)
    {
        ToneTracker? strongest = null;
        int count = 0;
        for (int i = 0; i < _canceller.Tones.Count; i++)
        {
            ToneTracker tone = _canceller.Tones[i];
            if (IsWorthAWord(tone, linkHasBeenUp))
            {
                count++;
                strongest = strongest?.Power > tone.Power ? strongest : tone;
            }
        }

        if (strongest is not null)
        {
            troubles.Note(TroubleKinds.Tone, Describe(strongest, count - 1));
            _nextReportBlock = _blocks + BlocksBetweenReports;
        }
    }

    private bool IsWorthAWord(ToneTracker tone, bool linkHasBeenUp)
    {
        bool amongSubcarriers = Math.Abs(tone.CyclesPerSample) < Numerology.UsedShare / 2;
        double leastWithLinkDb = amongSubcarriers && !MayBeLeak(tone) ? LeastStrangerDb : LeastLeakDb;
        bool settled = tone.IsConfirmed && tone.Blocks > BlocksPerMeasurement * Measurements;
        return settled && LevelDb(tone) > (linkHasBeenUp ? leastWithLinkDb : LeastWithoutLinkDb);
    }

    private double LevelDb(ToneTracker tone) => Decibels.FromPower(tone.Power / _signalPower);

    private string Describe(ToneTracker tone, int others)
    {
        double hertz = Math.Round(tone.CyclesPerSample * sampleRateHz / 100) * 100;
        string place = $"{Quantity.Frequency(Math.Abs(hertz))} {(hertz < 0 ? "below" : "above")} the centre frequency";
        double levelDb = LevelDb(tone);
        string level = $"{Math.Abs(levelDb):0} dB {(levelDb < 0 ? "weaker" : "stronger")} than all else that is heard";
        string more = others switch
        {
            0 => "",
            1 => " There is one weaker tone too.",
            _ => $" There are {others} weaker tones too.",
        };
        string cure = MayBeLeak(tone)
            ? "If it is a transmitter's leaked carrier, calibrate that board or set [air] oversample = 4; " +
                "otherwise move"
            : "To be rid of it, switch off its source or move";
        return $"There is a tone {place}, {level}.{more} It is being subtracted. {cure} to another frequency.";
    }
}
