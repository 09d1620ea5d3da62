using System.Buffers.Binary;
using System.IO.Hashing;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Radio.Dsp.Quantisation;

/// <summary>Describes a frame of roughly Gaussian cells as well as its bytes allow. Not thread-safe.</summary>
/// <remarks>
/// A stream is the model's rate index (one byte; 0 for silence), the 256ths of the axes that are left out (one byte),
/// the value of one step (a little-endian float), the coded indices and zeros. It never uses more than 12 bits a cell.
/// The trellis needs 1.25 bits a cell, so below that rate it sees only a scattered share of the axes, and the rest come
/// back as zero.
/// </remarks>
internal sealed class CellQuantiser
{
    public const int OverheadBytes = HeaderBytes + IndexCoder.StateBytes;

    private const int HeaderBytes = 2 + sizeof(float);

    /// <summary>
    /// The share of the room, and in a small room the bits, that may stay unused. Less would take more searches; this
    /// much adds about 0.009 dB of noise for each bit a cell.
    /// </summary>
    private const double ToleratedWaste = 0.003, ToleratedWasteBits = 48;

    /// <summary>After this many searches any step that fits is taken, however much room it leaves.</summary>
    private const int CarefulSearches = 8;

    /// <summary>Bounds a frame's time. If no step has fitted by now, the frame is sent as silence.</summary>
    private const int MostSearches = 16;

    /// <summary>A guess stays this far inside the bracket, so that each search cuts off at least this share.</summary>
    private const double BracketMargin = 0.2;

    /// <summary>Each Newton step is this much bolder than the last, to bracket the target on a wrong slope.</summary>
    private const double NewtonGrowth = 1.5;

    /// <summary>About one bit a cell. The slope was measured close to the first guess only.</summary>
    private const double LongestStepOctaves = 0.5;

    /// <summary>Clipping has converged when a round would lower the limit by less than 2%.</summary>
    private const float ConvergedLimitRatio = 0.98f;

    /// <summary>Bounds the time for input whose tail is so heavy that each round lowers the limit again.</summary>
    private const int MostClippingRounds = 64;

    /// <summary>Fainter input counts as silence, because its reciprocal would soon overflow a float.</summary>
    private const float FaintestPeak = 1e-36f;

    private readonly int _cells;
    private readonly float[] _values;
    private readonly float[] _thinned;
    private readonly int[] _scattered;
    private readonly int[] _symbols;
    private readonly IndexModel _model = new();
    private readonly Trellis _trellis;
    private readonly IndexCoder _coder;

    /// <param name="cells">The cells in a frame, a multiple of 4.</param>
    public CellQuantiser(int cells)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(cells);
        ArgumentOutOfRangeException.ThrowIfNotEqual(2 * cells % Trellis.Lanes, 0, nameof(cells));
        _cells = cells;
        _values = new float[2 * cells];
        _thinned = new float[2 * cells];
        _scattered = Scatter(2 * cells);
        _symbols = new int[2 * cells];
        _trellis = new(2 * cells);
        _coder = new(2 * cells);
    }

    /// <summary>How many trellis searches the last <see cref="Encode"/> took to find its step.</summary>
    public int Searches { get; private set; }

    /// <summary>
    /// The variance of the noise that quantising adds, over the input's power, for a frame of about 15,000 Gaussian
    /// cells. An ideal quantiser has 1/(2^R - 1).
    /// </summary>
    public static double NoiseShare(double bitsPerCell) => QuantiserCurves.NoiseShare(bitsPerCell);

    /// <summary>Quantises with the finest step that fits. Outliers are clipped; NaN and infinity become zero.</summary>
    public void Encode(Cells input, Span<byte> destination)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(input.Length, _cells);
        destination.Clear();
        Searches = 0;
        double room = Math.Min(8.0 * (destination.Length - OverheadBytes), QuantiserCurves.TopBitsPerCell * _cells);
        double deviation = Normalise(input);
        if (room <= 0 || deviation == 0)
        {
            return;
        }

        double keptShare = room / _cells / QuantiserCurves.LowestBitsPerCell;
        int leftOut = (int)Math.Clamp(Math.Round(256 * (1 - keptShare)), 0, 255);
        Span<float> kept = Kept(leftOut);
        for (int i = 0; leftOut > 0 && i < kept.Length; i++)
        {
            kept[i] = _values[_scattered[i]];
        }

        double correlation = FindStep(kept, room, destination[HeaderBytes..]);
        if (correlation > 0)
        {
            // With this value for a step, Σ input·output = Σ input²: the error is uncorrelated with the input.
            double stepValue = deviation * TensorPrimitives.SumOfSquares<float>(_values) / correlation;
            destination[0] = (byte)_model.RateIndex;
            destination[1] = (byte)leftOut;
            BinaryPrimitives.WriteSingleLittleEndian(destination[2..], (float)stepValue);
        }
        else
        {
            destination.Clear();
        }
    }

    /// <summary>Rebuilds the input plus noise uncorrelated with it. Most damage gives false and zeros.</summary>
    public bool Decode(ReadOnlySpan<byte> source, Cells output)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(output.Length, _cells);
        if (source.Length >= OverheadBytes && source[0] is >= IndexModel.MinRateIndex and <= IndexModel.MaxRateIndex)
        {
            _model.Select(source[0]);
            float stepValue = BinaryPrimitives.ReadSingleLittleEndian(source[2..]);
            Span<float> kept = Kept(source[1]);
            bool staysFinite = float.IsFinite(stepValue * _model.LargestIndex);
            if (staysFinite && _coder.TryDecode(source[HeaderBytes..], _model, kept))
            {
                if (source[1] > 0)
                {
                    Array.Clear(_values);
                    for (int i = 0; i < kept.Length; i++)
                    {
                        _values[_scattered[i]] = kept[i];
                    }
                }

                Floats.Multiply(_values.AsSpan(0, _cells), stepValue, output.Re);
                Floats.Multiply(_values.AsSpan(_cells), stepValue, output.Im);
                return true;
            }
        }

        output.Clear();
        return !source.ContainsAnyExcept((byte)0);
    }

    /// <summary>The same shuffle of 0..count-1 on every computer.</summary>
    private static int[] Scatter(int count)
    {
        long[] hashesAndPlaces = new long[count];
        for (int place = 0; place < count; place++)
        {
            hashesAndPlaces[place] = ((long)XxHash32.HashToUInt32([], seed: place) << 31) | (long)place;
        }

        Array.Sort(hashesAndPlaces);
        return Array.ConvertAll(hashesAndPlaces, static pair => (int)(pair & int.MaxValue));
    }

    /// <summary>Zeroes what is not finite, and returns the largest magnitude.</summary>
    [MethodImpl(Hot.Kernel)]
    private static float KeepFinite(Span<float> values)
    {
        Vector256<float> peak = Vector256<float>.Zero;
        for (int i = 0; i < values.Length; i += Trellis.Lanes)
        {
            Vector256<float> value = Vector256.Create<float>(values.Slice(i, Trellis.Lanes));
            value &= Vector256.LessThanOrEqual(Vector256.Abs(value), Vector256.Create(float.MaxValue));
            peak = Simd.Max(peak, Vector256.Abs(value));
            value.CopyTo(values.Slice(i, Trellis.Lanes));
        }

        Span<float> lanes = stackalloc float[Trellis.Lanes];
        peak.CopyTo(lanes);
        return Floats.Max(lanes);
    }

    /// <summary>The root mean square after clipping, in units of the limit so that no square overflows.</summary>
    [MethodImpl(Hot.Kernel)]
    private static float ClippedDeviation(ReadOnlySpan<float> values, float limit)
    {
        Vector256<float> sum = Vector256<float>.Zero, scale = Vector256.Create(1 / limit);
        for (int i = 0; i < values.Length; i += Trellis.Lanes)
        {
            Vector256<float> share = Vector256.Abs(Vector256.Create(values.Slice(i, Trellis.Lanes))) * scale;
            share = Simd.Min(share, Vector256<float>.One);
            sum += share * share;
        }

        return limit * MathF.Sqrt(Vector256.Sum(sum) / values.Length);
    }

    /// <summary>Room for the axes that the trellis sees.</summary>
    private Span<float> Kept(int leftOut)
    {
        if (leftOut == 0)
        {
            return _values;
        }

        int vectors = (int)((long)_values.Length / Trellis.Lanes * (256 - leftOut) / 256);
        return _thinned.AsSpan(0, Math.Max(1, vectors) * Trellis.Lanes);
    }

    /// <summary>Clips the input and brings it to unit variance. Returns its deviation, or 0 for silence.</summary>
    private float Normalise(Cells input)
    {
        input.Re.CopyTo(_values);
        input.Im.CopyTo(_values.AsSpan(_cells));

        // An outlier inflates the deviation that it is judged by, so clipping repeats until the deviation settles.
        float limit = KeepFinite(_values);
        for (int round = 0; limit > FaintestPeak; round++)
        {
            float deviation = ClippedDeviation(_values, limit);
            if (IndexModel.ClipDeviations * deviation > ConvergedLimitRatio * limit || round == MostClippingRounds)
            {
                Floats.Min(_values, limit, _values);
                Floats.Max(_values, -limit, _values);
                Floats.Multiply(_values, 1 / deviation, _values);
                return deviation;
            }

            limit = IndexModel.ClipDeviations * deviation;
        }

        return 0;
    }

    /// <summary>
    /// Searches the logarithm of the step from a calibrated first guess: by ever bolder Newton steps until the target
    /// is bracketed, then by false position. Codes the result, and returns the sum of each value times its index, or 0
    /// if nothing fits.
    /// </summary>
    private double FindStep(ReadOnlySpan<float> kept, double roomBits, Span<byte> destination)
    {
        int keptCells = kept.Length / 2;
        Span<int> found = _symbols.AsSpan(0, kept.Length);
        _model.Select(IndexModel.NearestRateIndex(roomBits / keptCells));
        double tolerance = Math.Max(ToleratedWaste * roomBits, ToleratedWasteBits);
        double targetBits = roomBits - (tolerance / 2);
        double bitsPerOctave = keptCells * QuantiserCurves.BitsPerOctave(roomBits / keptCells);
        double octaves = Math.Log2(QuantiserCurves.Step(targetBits / keptCells));
        (double Octaves, double Miss)? tooFine = null, tooCoarse = null;
        while (Searches < MostSearches)
        {
            double correlation = _trellis.Search(kept, double.Exp2(octaves), _model, found);
            double bits = _model.Bits(found);
            double miss = bits - targetBits;
            if (++Searches <= CarefulSearches && bits < roomBits - tolerance)
            {
                tooCoarse = (octaves, miss);
            }
            else if (bits <= roomBits && _coder.TryEncode(found, _model, destination))
            {
                return correlation;
            }
            else
            {
                miss = Math.Max(miss, tolerance / 2);
                tooFine = (octaves, miss);
            }

            octaves = (tooFine, tooCoarse) switch
            {
                (_, { } coarse) when Searches == CarefulSearches => coarse.Octaves,
                ({ } fine, { } coarse) when Searches < CarefulSearches => FalsePosition(fine, coarse),
                _ => octaves + NewtonStep(miss / bitsPerOctave),
            };
        }

        return 0;
    }

    private double NewtonStep(double octaves) =>
        Math.Clamp(octaves * Math.Pow(NewtonGrowth, Searches - 1), -LongestStepOctaves, LongestStepOctaves);

    private static double FalsePosition((double Octaves, double Miss) fine, (double Octaves, double Miss) coarse)
    {
        double crossing = fine.Miss / (fine.Miss - coarse.Miss);
        return double.Lerp(fine.Octaves, coarse.Octaves, Math.Clamp(crossing, BracketMargin, 1 - BracketMargin));
    }
}
