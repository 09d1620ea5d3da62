using System.Runtime.CompilerServices;
using Radio.Dsp.Cancellation;
using static Radio.Dsp.Interference.PowerSpectrum;

namespace Radio.Dsp.Interference;

/// <summary>
/// Looks at the spectrum now and then for peaks that are narrower than a subcarrier. One look shows a tone as weak
/// as 25 dB under an OFDM signal, even if it drifts, and the average of many looks shows one 10 dB weaker.
/// </summary>
internal sealed class ToneSearch
{
    public const double BinCyclesPerSample = 1.0 / Bins;

    // A look costs about as much as a station spends on a third of a block.
    private const int BlocksBetweenLooks = 48;
    private const int ShortestLook = Bins / 4;
    private const int SegmentSamples = ToneMixer.SegmentSamples;
    private const int AveragedLooks = 16;
    private const int LooksBetweenAverageScans = 4;

    // No average smooths the comb of lines that pilots make. A peak in it must stand this many deviations out.
    private const float LeastDeviations = 6;

    // The highest peaks of pilots with random signs stand about 20 times above their surroundings.
    private const float ToweringRatio = 150;

    // Hann's window, scaled so that a bin holds the power of a tone at its centre.
    private static readonly Cells Window = FillWindow(new Cells(Bins), Bins);

    private readonly CorrelationFft _fft = new();
    private readonly Cells _samples = new(Bins);
    private readonly PowerSpectrum _latest = new();
    private readonly PowerSpectrum _average = new();
    private readonly List<ToneCandidate> _candidates = [];
    private int _blocksToWait;
    private int _filled;
    private bool _followsLoss;
    private Cells? _shortWindow;
    private long _looks;
    private float _latestPower;

    /// <summary>What the last look found, strongest first.</summary>
    public List<ToneCandidate> Candidates => _candidates;

    /// <summary>
    /// Takes the next block, and says whether that completed a look. A look never spans lost samples, whose edges would
    /// smear a tone. Between two losses, as between a half-duplex station's own turns, it makes do with fewer.
    /// </summary>
    /// <param name="block">The block.</param>
    /// <param name="lost">For each of its segments, whether samples are missing from it.</param>
    /// <param name="afterGap">Samples are missing before it.</param>
    public bool Offer(ReadOnlySpan<Complex32> block, ReadOnlySpan<bool> lost, bool afterGap)
    {
        if (_blocksToWait > 0)
        {
            _blocksToWait--;
            return false;
        }

        _filled = afterGap ? 0 : _filled;
        for (int segment = 0; segment < lost.Length; segment++)
        {
            if (!lost[segment])
            {
                Gather(block.Slice(segment * SegmentSamples, SegmentSamples));
            }

            if (_filled == Bins || (lost[segment] && _followsLoss && _filled >= ShortestLook))
            {
                return EndLook();
            }

            _followsLoss |= lost[segment];
            _filled = lost[segment] ? 0 : _filled;
        }

        return false;
    }

    /// <summary>The highest power that the last look saw at or beside a frequency.</summary>
    public double PowerNear(double cyclesPerSample)
    {
        int bin = (int)Math.Round(cyclesPerSample * Bins);
        return Math.Max(_latest[bin], Math.Max(_latest[bin - 1], _latest[bin + 1]));
    }

    private static Cells FillWindow(Cells window, int length)
    {
        window.Clear();
        for (int n = 0; n < length; n++)
        {
            window[n] = new((float)((1 - double.CosPi(2.0 * n / length)) / length), 0);
        }

        return window;
    }

    // A mean of this many looks at noise exceeds this multiple of its level in about one bin of ten million.
    private static float ChanceRatio(float looks) => 1 + (7 / MathF.Sqrt(looks)) + (7 / looks);

    [MethodImpl(Hot.Kernel)]
    private void Gather(ReadOnlySpan<Complex32> segment)
    {
        ComplexLanes.Planes gathered = new(_samples.Slice(_filled, segment.Length), segment.Length);
        for (int n = 0; n < segment.Length; n += ComplexLanes.Count)
        {
            ComplexLanes.Load(segment, n).Store(gathered, n);
        }

        _filled += segment.Length;
    }

    private bool EndLook()
    {
        _samples.Slice(_filled, Bins - _filled).Clear();
        Cells window = _filled == Bins ? Window : FillWindow(_shortWindow ??= new Cells(Bins), _filled);
        CellMath.Multiply(_samples, window, _samples);
        _filled = 0;
        _followsLoss = false;
        _blocksToWait = BlocksBetweenLooks - (Bins / ToneCanceller.BlockSamples);
        return Look();
    }

    private bool Look()
    {
        _fft.Forward(_samples);
        Floats.Multiply(_samples.Re, _samples.Re, _latest.Values);
        Floats.AddProduct(_samples.Im, _samples.Im, _latest.Values);
        _latestPower = Floats.Sum(_latest.Values);
        if (!float.IsNormal(_latestPower))
        {
            return false;
        }

        // Each look counts alike, however loud, so that quiet moments show what the loud ones hide.
        _looks++;
        float share = 1f / Math.Min(_looks, AveragedLooks);
        Floats.Multiply(_average.Values, 1 - share, _average.Values);
        Floats.AddProduct(_latest.Values, share / _latestPower, _average.Values);

        _candidates.Clear();
        Scan(_latest, ChanceRatio(1), powerScale: 1);
        if (_looks % LooksBetweenAverageScans == 0)
        {
            // A running average with a memory of n looks is as smooth as a plain one of 2n, once it has settled.
            Scan(_average, ChanceRatio(Math.Min(_looks, 2 * AveragedLooks)), _latestPower);
        }

        _candidates.Sort(static (first, second) => second.Power.CompareTo(first.Power));
        return true;
    }

    [MethodImpl(Hot.Kernel)]
    private void Scan(PowerSpectrum spectrum, float leastRatio, float powerScale)
    {
        spectrum.Summarise();
        for (int band = 0; band < Bands; band++)
        {
            float threshold = leastRatio * spectrum.Floor(band);
            if (spectrum.Peak(band) <= threshold)
            {
                continue;
            }

            for (int bin = band * BinsPerBand; bin < (band + 1) * BinsPerBand; bin++)
            {
                float power = spectrum[bin];
                bool isPeak = power > threshold && power > spectrum[bin - 1] && power >= spectrum[bin + 1];

                // The average remembers tones that have since gone or moved.
                if (isPeak && _latest[bin] > power * powerScale / 2)
                {
                    Weigh(spectrum, bin, leastRatio, powerScale);
                }
            }
        }
    }

    private void Weigh(PowerSpectrum spectrum, int bin, float leastRatio, float powerScale)
    {
        Background background = spectrum.Around(bin);
        float power = spectrum[bin];
        if (power > background.Level * leastRatio && power > background.Level + (LeastDeviations * background.Spread))
        {
            float crowding = background.Level * powerScale * Bins / _latestPower;
            bool towers = power > ToweringRatio * background.Level;
            _candidates.Add(new(PeakFrequency(spectrum, bin), power * powerScale, crowding, towers));
        }
    }

    // Under Hann's window, a tone's offset from a bin follows from the magnitudes of that bin and its neighbours.
    private static double PeakFrequency(PowerSpectrum spectrum, int bin)
    {
        double below = Math.Sqrt(spectrum[bin - 1]);
        double above = Math.Sqrt(spectrum[bin + 1]);
        double offset = 2 * (above - below) / (below + (2 * Math.Sqrt(spectrum[bin])) + above);
        return Math.IEEERemainder((bin + offset) * BinCyclesPerSample, 1);
    }
}
