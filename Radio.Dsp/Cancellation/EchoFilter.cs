using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Radio.Dsp.Ofdm;

namespace Radio.Dsp.Cancellation;

/// <summary>
/// The memory polynomial echo[n] = Σ_b Σ_k c[b·Taps + k] · branch_b[n - delay + MainTap - k], run by overlap-save on
/// one block at a time. The block's branches and their spectra stay available for <see cref="EchoCorrelator"/>.
/// </summary>
internal sealed class EchoFilter
{
    public const int Taps = 64;

    /// <summary>The taps before this one hold the precursors of a fractional delay.</summary>
    public const int MainTap = 20;

    public const int BlockSamples = DelaySearch.BlockSamples;
    public const int WindowSamples = Numerology.FftSize;
    public const int SegmentSamples = WindowSamples - Taps;
    public const int MostSegments = (BlockSamples + SegmentSamples - 1) / SegmentSamples;

    // What Expand divides the third-order branch by.
    private static readonly float ThirdScale = 1 / MathF.Sqrt(2);

    private readonly Cells[] _branches;
    private readonly Cells _spectra;
    private readonly Cells _conjugateResponses;
    private readonly Cells _sum = new(WindowSamples);
    private readonly Cells _window = new(WindowSamples);
    private readonly bool[] _sounding = new bool[MostSegments];
    private int _length;

    public EchoFilter(int branchCount)
    {
        _branches =
            [.. Enumerable.Range(0, branchCount).Select(_ => new Cells(Taps + (MostSegments * SegmentSamples)))];
        _spectra = new(MostSegments * branchCount * WindowSamples);
        _conjugateResponses = new(branchCount * WindowSamples);
    }

    public int Segments => (_length + SegmentSamples - 1) / SegmentSamples;

    /// <summary>The transmit index that tap 0 takes for the block's first sample.</summary>
    public long Position { get; private set; }

    /// <summary>
    /// The transmitter's leaked carrier, as a share of full amplitude. It enters the third-order branch.
    /// </summary>
    public Complex32 Leak { get; set; }

    public void SetCoefficients(ReadOnlySpan<Complex> coefficients)
    {
        for (int b = 0; b < _branches.Length; b++)
        {
            _window.Clear();
            for (int k = 0; k < Taps; k++)
            {
                _window[k] = Complex32.From(coefficients[(b * Taps) + k] / WindowSamples).Conjugate;
            }

            Cells response = ConjugateResponse(b);
            Fft256.Inverse(_window.Re, _window.Im, response.Re, response.Im);
        }
    }

    /// <summary>
    /// Takes up the transmit samples that reach a received block, and writes their echo. False if they are all silence.
    /// </summary>
    public bool Predict(TransmitHistory history, long firstSample, long delay, Cells echo)
    {
        _length = echo.Length;
        Position = firstSample - delay + MainTap;
        echo.Clear();
        Array.Clear(_sounding);
        if (!history.Read(Position - Taps, _branches[0].Slice(0, Taps + _length)))
        {
            return false;
        }

        _branches[0].Slice(Taps + _length, _branches[0].Length - Taps - _length).Clear();
        for (int b = 1; b < _branches.Length; b++)
        {
            Expand((EchoBranch)b, _branches[0], _branches[b]);
        }

        if (Leak != default)
        {
            AddLeakProducts(_branches[0], Leak * 2, Leak.Conjugate, _branches[(int)EchoBranch.Third]);
        }

        for (int segment = 0; segment < Segments; segment++)
        {
            _sounding[segment] = Planes.Energy(Window(segment, 0)) > 0;
            if (_sounding[segment])
            {
                PredictSegment(segment, Part(echo, segment));
            }
        }

        return true;
    }

    /// <summary>One segment's share of a block.</summary>
    public static Cells Part(Cells block, int segment) =>
        block.Slice(segment * SegmentSamples, Math.Min(SegmentSamples, block.Length - (segment * SegmentSamples)));

    public bool IsSounding(int segment) => _sounding[segment];

    /// <summary>A branch during one segment, after the <see cref="Taps"/> samples that precede it.</summary>
    public Cells Window(int segment, int branch) => _branches[branch].Slice(segment * SegmentSamples, WindowSamples);

    public Cells Spectrum(int segment, int branch) =>
        _spectra.Slice(((segment * _branches.Length) + branch) * WindowSamples, WindowSamples);

    /// <summary>
    /// What a leak c adds to a segment's echo is c times the first of these and conj(c) times the second.
    /// </summary>
    public void LeakEchoes(int segment, Cells envelopeEcho, Cells squareEcho)
    {
        ThroughThirdBranch(segment, envelopeGain: 2, squareGain: 0, envelopeEcho);
        ThroughThirdBranch(segment, envelopeGain: 0, squareGain: 1, squareEcho);
    }

    // destination += envelopeGain·|x|² + squareGain·x², on the third-order branch's scale.
    [MethodImpl(Hot.Kernel)]
    private static void AddLeakProducts(Cells x, Complex32 envelopeGain, Complex32 squareGain, Cells destination)
    {
        ComplexLanes.Planes source = new(x, x.Length);
        ComplexLanes.Planes sum = new(destination, x.Length);
        ComplexLanes byEnvelope = ComplexLanes.All(envelopeGain * ThirdScale);
        ComplexLanes bySquare = ComplexLanes.All(squareGain * ThirdScale);
        for (int n = 0; n < x.Length; n += ComplexLanes.Count)
        {
            ComplexLanes sent = ComplexLanes.Load(source, n);
            ComplexLanes products = (new ComplexLanes(sent.Power, default) * byEnvelope) + (sent * sent * bySquare);
            (ComplexLanes.Load(sum, n) + products).Store(sum, n);
        }
    }

    private void ThroughThirdBranch(int segment, float envelopeGain, float squareGain, Cells echo)
    {
        _sum.Clear();
        AddLeakProducts(Window(segment, 0), new(envelopeGain, 0), new(squareGain, 0), _sum);
        Fft256.Forward(_sum.Re, _sum.Im, _window.Re, _window.Im);
        _sum.Clear();
        Planes.AddConjugateProduct(ConjugateResponse((int)EchoBranch.Third), _window, _sum);
        Fft256.Inverse(_sum.Re, _sum.Im, _window.Re, _window.Im);
        _window.Slice(Taps, echo.Length).CopyTo(echo);
    }

    private Cells ConjugateResponse(int branch) => _conjugateResponses.Slice(branch * WindowSamples, WindowSamples);

    private void PredictSegment(int segment, Cells echo)
    {
        _sum.Clear();
        for (int b = 0; b < _branches.Length; b++)
        {
            Cells samples = Window(segment, b), spectrum = Spectrum(segment, b);
            Fft256.Forward(samples.Re, samples.Im, spectrum.Re, spectrum.Im);
            Planes.AddConjugateProduct(ConjugateResponse(b), spectrum, _sum);
        }

        Fft256.Inverse(_sum.Re, _sum.Im, _window.Re, _window.Im);
        _window.Slice(Taps, echo.Length).CopyTo(echo);
    }

    /// <summary>
    /// Each polynomial is divided by its rms for Gaussian input, so that every branch has about unit power.
    /// </summary>
    [MethodImpl(Hot.Kernel)]
    private static void Expand(EchoBranch branch, Cells x, Cells destination)
    {
        Span<Vector256<float>> xRe = Planes.Vectors(x.Re), xIm = Planes.Vectors(x.Im);
        Span<Vector256<float>> re = Planes.Vectors(destination.Re), im = Planes.Vectors(destination.Im);
        (float c0, float c1, float c2, float c3, float meanSquare) = branch switch
        {
            EchoBranch.Third or EchoBranch.ThirdImage => (-2, 1, 0, 0, 2),
            EchoBranch.Fifth => (6, -6, 1, 0, 12),
            EchoBranch.Seventh => (-24, 36, -12, 1, 144),
            EchoBranch.Cube => (0, 0, 0, 0, 6),
            _ => (1, 0, 0, 0, 1),
        };
        float scale = 1 / MathF.Sqrt(meanSquare), sign = branch is EchoBranch.Image or EchoBranch.ThirdImage ? -1 : 1;
        for (int i = 0; i < xRe.Length; i++)
        {
            Vector256<float> a = xRe[i], b = xIm[i], p = (a * a) + (b * b);
            if (branch == EchoBranch.Cube)
            {
                re[i] = a * (p - (b * b * 4f)) * scale;
                im[i] = b * ((a * a * 4f) - p) * scale;
            }
            else
            {
                Vector256<float> upperTerms = (((p * c3) + Vector256.Create(c2)) * p) + Vector256.Create(c1);
                Vector256<float> gain = ((upperTerms * p) + Vector256.Create(c0)) * scale;
                re[i] = a * gain;
                im[i] = b * gain * sign;
            }
        }
    }
}
