using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static Radio.Dsp.Ofdm.Numerology;

namespace Radio.Dsp.Estimation;

/// <summary>
/// One receiver's noise by symbol and by subcarrier, from what is left of all the pilots that it hears. Symbols are
/// judged frame by frame and subcarriers over many frames. What is not clearly uneven is taken to be even.
/// </summary>
internal sealed class NoiseEstimator(int mostSymbols)
{
    // Readings that a subcarrier's mean remembers: about 40 frames, which measure it to 6%.
    private const float ColumnMemory = 128;

    // Spikes are told from the medians of bands this wide.
    private const int BandColumns = 16;
    private const int BandCount = UsedSubcarriers / BandColumns;

    // The noise's colour is a polynomial in dB with this many terms, which follows a filter's droop to 0.1 dB.
    private const int ColourTerms = 5;

    // A subcarrier's mean of n readings passes 1 + 5/√n + 10/n about once in a million times.
    private const float SpikeDeviations = 5, SpikeTail = 10;

    // Colour is believed beyond this many deviations of a band's mean, and this share, under which it costs nothing.
    private const float ColourDeviations = 4.5f, NegligibleColour = 0.1f;

    // A frame's own floor scatters by 6%, so beyond this ratio the whole frame was noisier than the running floor.
    private const float NoisyFrameRatio = 1.4f;

    // Noise alone stays under this share of the floor in 86% of the pilots.
    private const float QuietRatio = 2;

    private const int FramesBetweenUpdates = 4;

    private readonly float[] _symbolPowers = new float[mostSymbols];

    // A subcarrier counts as ordinary until it is read. Taken for silent, it would make its symbols look hit for ever.
    private readonly float[] _columnMeans = [.. Enumerable.Repeat(1f, UsedSubcarriers)];
    private readonly float[] _columnReadings = new float[UsedSubcarriers];
    private readonly float[] _colour = [.. Enumerable.Repeat(1f, UsedSubcarriers)];
    private readonly List<Reading> _readings = [];

    // The runs of symbols that this frame's readings belong to, each with the end of its readings.
    private readonly List<(NoiseProfile Profile, int End)> _runs = [];

    /// <summary>For a receiver that listens to all of a frame's data symbols. Others derive theirs from it.</summary>
    public NoiseProfile Profile { get; } = new(mostSymbols);

    /// <summary>The smooth part of each subcarrier's factor, with a mean of 1.</summary>
    public ReadOnlySpan<float> Colour => _colour;

    /// <summary>The frames that it has learnt the subcarriers from.</summary>
    public long ColumnFrames { get; private set; }

    /// <summary>The share of the last frame's symbols that were hit, if a burst began and ended within it.</summary>
    public double BurstShare { get; private set; }

    /// <summary>Starts afresh on the subcarriers, whose gains the receiver has changed.</summary>
    public void ForgetColumns()
    {
        Array.Clear(_columnReadings);
        Array.Fill(_columnMeans, 1);
        Array.Fill(_colour, 1);
        Array.Fill(Profile.Columns, 1);
        ColumnFrames = 0;
    }

    /// <summary>Adds one transmitter's pilots of this frame, with equally many in each symbol.</summary>
    /// <param name="columns">Each pilot's column.</param>
    /// <param name="residuals">What the channel's fit leaves of it.</param>
    /// <param name="profile">Is to describe the symbols that they lie in.</param>
    [MethodImpl(Hot.Kernel)]
    public void Add(ReadOnlySpan<int> columns, ReadOnlySpan<float> residuals, NoiseProfile profile)
    {
        int symbols = profile.Symbols.Length;
        int perSymbol = residuals.Length / symbols;
        for (int symbol = 0, pilot = 0; symbol < symbols; symbol++)
        {
            for (int lane = 0; lane < perSymbol; lane++, pilot++)
            {
                _readings.Add(new(symbol, columns[pilot], residuals[pilot]));
            }
        }

        if (_runs is [.., var last] && last.Profile == profile)
        {
            _runs.RemoveAt(_runs.Count - 1);
        }

        _runs.Add((profile, _readings.Count));
    }

    /// <summary>Makes the frame's profile from the pilots added.</summary>
    /// <param name="floor">The running noise floor, to which the profile is relative.</param>
    /// <param name="typical">The frame may teach it about the subcarriers.</param>
    public void EndFrame(double floor, bool typical = true)
    {
        BurstShare = 0;
        int first = 0;
        foreach ((NoiseProfile profile, int end) in _runs)
        {
            if (end > first)
            {
                EndRun(CollectionsMarshal.AsSpan(_readings)[first..end], profile, floor, typical);
            }

            first = end;
        }

        _readings.Clear();
        _runs.Clear();
    }

    [MethodImpl(Hot.Kernel)]
    private void EndRun(ReadOnlySpan<Reading> readings, NoiseProfile profile, double floor, bool typical)
    {
        int symbols = profile.Symbols.Length;
        int perSymbol = readings.Length / symbols;
        Span<float> symbolPowers = _symbolPowers.AsSpan(0, symbols);
        symbolPowers.Clear();
        foreach ((int symbol, int column, float power) in readings)
        {
            _symbolPowers[symbol] += power / (Profile.Columns[column] * perSymbol);
        }

        float threshold = BurstFinder.Threshold(symbolPowers, perSymbol);
        float frameFloor = BurstFinder.Floor(symbolPowers, threshold);
        float between = frameFloor > NoisyFrameRatio * floor ? (float)(frameFloor / floor) : 1;
        for (int symbol = 0; symbol < symbols; symbol++)
        {
            bool hit = _symbolPowers[symbol] > threshold;
            profile.Symbols[symbol] = hit ? Math.Max(between, (float)(_symbolPowers[symbol] / floor)) : between;
        }

        CountBursts(profile, between);
        if (typical && float.IsFinite(frameFloor))
        {
            LearnColumns(readings, symbols, threshold, frameFloor);
        }
    }

    /// <summary>A run of hits that reaches the frame's edge may be a transmitter's slip instead.</summary>
    private void CountBursts(NoiseProfile profile, float between)
    {
        int symbols = profile.Symbols.Length;
        int hits = 0, run = 0;
        bool hasWholeBurst = false;
        for (int symbol = 0; symbol < symbols; symbol++)
        {
            if (profile.Symbols[symbol] > between)
            {
                run++;
                continue;
            }

            hasWholeBurst |= run > 0 && run < symbol;
            hits += run;
            run = 0;
        }

        BurstShare += hasWholeBurst ? (double)(hits + run) / (symbols * _runs.Count) : 0;
    }

    [MethodImpl(Hot.Kernel)]
    private void LearnColumns(ReadOnlySpan<Reading> readings, int symbols, float threshold, float frameFloor)
    {
        // A new tone makes its symbols look hit. Unlike a burst, it leaves half of their pilots quiet.
        int perSymbol = readings.Length / symbols;
        Span<int> quietPilots = stackalloc int[symbols];
        foreach ((int symbol, int column, float power) in readings)
        {
            quietPilots[symbol] += power < QuietRatio * frameFloor * Profile.Columns[column] ? 1 : 0;
        }

        foreach ((int symbol, int column, float power) in readings)
        {
            if (_symbolPowers[symbol] <= threshold || 2 * quietPilots[symbol] >= perSymbol)
            {
                _columnReadings[column] = Math.Min(_columnReadings[column] + 1, ColumnMemory);
                _columnMeans[column] += ((power / frameFloor) - _columnMeans[column]) / _columnReadings[column];
            }
        }

        if (++ColumnFrames % FramesBetweenUpdates == 0)
        {
            UpdateColumns();
        }
    }

    private void UpdateColumns()
    {
        Span<float> bands = stackalloc float[BandCount];
        for (int band = 0; band < BandCount; band++)
        {
            bands[band] = MeanWithoutSpikes(band);
        }

        float mean = (Floats.Sum(bands) / BandCount) + 1e-30f;
        float readings = (Floats.Sum(_columnReadings) / BandCount) + 1;
        float furthest = Math.Max((Floats.Max(bands) / mean) - 1, 1 - (Floats.Min(bands) / mean));
        bool coloured = furthest > NegligibleColour + (ColourDeviations / MathF.Sqrt(readings));
        Array.Fill(_colour, 1);
        if (coloured)
        {
            FitColour(bands);
        }

        for (int column = 0; column < UsedSubcarriers; column++)
        {
            bool spike = IsSpike(column, mean * _colour[column]);
            Profile.Columns[column] = spike ? _columnMeans[column] / mean : _colour[column];
        }
    }

    private void FitColour(ReadOnlySpan<float> bands)
    {
        // A mean of few readings is skewed in dB, so each subcarrier enters by its ratio to its band, to first order.
        Span<float> logs = stackalloc float[UsedSubcarriers];
        for (int column = 0; column < UsedSubcarriers; column++)
        {
            float band = bands[column / BandColumns];
            logs[column] = MathF.Log(band) + (IsSpike(column, band) ? 0 : (_columnMeans[column] / band) - 1);
        }

        TimeBasis polynomials = TimeBasis.For(UsedSubcarriers);
        Array.Clear(_colour);
        for (int term = 1; term < ColourTerms; term++)
        {
            float weight = TensorPrimitives.Dot(logs, polynomials[term]) / UsedSubcarriers;
            Floats.AddProduct(polynomials[term], weight, _colour);
        }

        TensorPrimitives.Exp<float>(_colour, _colour);
        Floats.Divide(_colour, Floats.Average(_colour), _colour);
    }

    private float MeanWithoutSpikes(int band)
    {
        float median = RecentValues.Quantile(_columnMeans.AsSpan(band * BandColumns, BandColumns), 0.5);
        float sum = 0;
        int count = 0;
        for (int column = band * BandColumns; column < (band + 1) * BandColumns; column++)
        {
            sum += IsSpike(column, median) ? 0 : _columnMeans[column];
            count += IsSpike(column, median) ? 0 : 1;
        }

        return (sum / Math.Max(count, 1)) + 1e-6f;
    }

    private bool IsSpike(int column, float level)
    {
        float readings = Math.Max(_columnReadings[column], 1);
        return _columnMeans[column] > level * (1 + (SpikeDeviations / MathF.Sqrt(readings)) + (SpikeTail / readings));
    }

    private readonly record struct Reading(int Symbol, int Column, float Power);
}
