using System.Collections.Concurrent;

namespace Radio.Dsp.Estimation;

/// <summary>Smooth courses through a frame: the polynomials that are orthonormal over its symbols.</summary>
internal sealed class TimeBasis
{
    /// <summary>
    /// Eight terms follow a channel to -40 dB while its Doppler shift is up to about a cycle a frame.
    /// </summary>
    public const int Terms = 8;

    private static readonly ConcurrentDictionary<int, TimeBasis> BySymbols = new();

    private readonly float[] _values;

    private TimeBasis(int symbols)
    {
        Stride = (symbols + ComplexLanes.Count - 1) / ComplexLanes.Count * ComplexLanes.Count;
        _values = new float[Terms * Stride];
        _values.AsSpan(0, symbols).Fill(1);

        // Gram's recurrence: x·p(n-1) = b(n)·p(n) + b(n-1)·p(n-2), with b(n)² = n²(N² - n²) / (4(4n² - 1)).
        double Step(int n) => n * Math.Sqrt(((symbols * symbols) - (n * n)) / (4 * ((4.0 * n * n) - 1)));
        for (int term = 1; term < Math.Min(Terms, symbols); term++)
        {
            for (int symbol = 0; symbol < symbols; symbol++)
            {
                double x = symbol - ((symbols - 1) / 2.0);
                double earlier = term > 1 ? Step(term - 1) * this[term - 2][symbol] : 0;
                _values[(term * Stride) + symbol] = (float)(((x * this[term - 1][symbol]) - earlier) / Step(term));
            }
        }
    }

    /// <summary>The symbols, rounded up to whole vectors.</summary>
    public int Stride { get; }

    /// <summary>One term's value in each symbol, with a mean square of 1, and then zeros.</summary>
    public ReadOnlySpan<float> this[int term] => _values.AsSpan(term * Stride, Stride);

    public static TimeBasis For(int symbols) => BySymbols.GetOrAdd(symbols, static symbols => new(symbols));
}
