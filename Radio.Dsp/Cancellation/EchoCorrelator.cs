using System.Numerics;
using System.Runtime.CompilerServices;
using Radio.Dsp.Ofdm;
using static Radio.Dsp.Cancellation.EchoFilter;

namespace Radio.Dsp.Cancellation;

/// <summary>Gathers exact <see cref="NormalEquations"/> at the price of a few transforms a segment.</summary>
/// <remarks>
/// Cross-spectra give the first row and column of each pair of branches. The rest follows from
/// G[i+1, j+1] = G[i, j] + Σ_n (w[n+1] - w[n])·conj(a[n-i])·b[n-j], which costs something only where the weight
/// changes.
/// It correlates the residual rather than the received signal, so single precision limits a correction, never the echo.
/// </remarks>
internal sealed class EchoCorrelator(int branchCount)
{
    private readonly int _size = branchCount * Taps;
    private readonly Cells _crossSpectra = new(branchCount * branchCount * WindowSamples);
    private readonly Cells _residualSpectra = new(branchCount * WindowSamples);
    private readonly Cells _freshSpectrum = new(WindowSamples);
    private readonly Cells _lags = new(branchCount * branchCount * Taps);
    private readonly Cells _edges = new(branchCount * Taps * branchCount * Taps);
    private readonly Cells _recent = new(branchCount * Taps);
    private readonly Cells _window = new(WindowSamples);
    private readonly Cells _spectrum = new(WindowSamples);
    private readonly Complex[] _modelled = new Complex[branchCount * Taps];
    private double _openWeight;
    private long _nextPosition;
    private double _residualEnergy;

    /// <summary>Samples added since the last <see cref="MoveInto"/>.</summary>
    public int Samples { get; private set; }

    /// <summary>Their weighted transmit energy.</summary>
    public double Information { get; private set; }

    /// <summary>
    /// Adds one segment of the filter's block, whose residual is <paramref name="residual"/> times
    /// <paramref name="gain"/>.
    /// </summary>
    /// <returns>Its weighted transmit energy.</returns>
    public double Add(EchoFilter filter, int segment, Cells residual, Complex gain, double weight)
    {
        long position = filter.Position + (segment * SegmentSamples);
        if (position != _nextPosition)
        {
            ChangeWeight(0);
            Remember(filter, segment, 0);
        }

        ChangeWeight(weight);
        Remember(filter, segment, residual.Length);
        _nextPosition = position + residual.Length;

        Transform(residual, gain * weight);
        for (int a = 0; a < branchCount; a++)
        {
            Cells sum = a == 0 ? _freshSpectrum : Bins(_residualSpectra, a);
            Planes.AddConjugateProduct(filter.Spectrum(segment, a), _spectrum, sum);
        }

        for (int b = 0; b < branchCount; b++)
        {
            Transform(filter.Window(segment, b).Slice(Taps, residual.Length), weight);
            for (int a = 0; a < branchCount; a++)
            {
                Cells sum = Bins(_crossSpectra, (a * branchCount) + b);
                Planes.AddConjugateProduct(filter.Spectrum(segment, a), _spectrum, sum);
            }
        }

        Samples += residual.Length;
        double information = weight * Planes.Energy(filter.Window(segment, 0).Slice(Taps - MainTap, residual.Length));
        _residualEnergy += weight * gain.Magnitude * gain.Magnitude * Planes.Energy(residual);
        Information += information;
        return information;
    }

    /// <summary>
    /// The weighted correlation of the residual with each linear tap since the last call. Valid until the next call of
    /// any method.
    /// </summary>
    public Cells TakeGradient()
    {
        Planes.AddScaled(_freshSpectrum, new(1, 0), Bins(_residualSpectra, 0));
        Cells gradient = ToLags(_freshSpectrum);
        _freshSpectrum.Clear();
        return gradient;
    }

    /// <summary>
    /// Adds what has been gathered to <paramref name="equations"/>, given the coefficients that left the residuals, and
    /// starts afresh.
    /// </summary>
    public void MoveInto(NormalEquations equations, ReadOnlySpan<Complex> coefficients)
    {
        ChangeWeight(0);
        TakeGradient();
        for (int pair = 0; pair < branchCount * branchCount; pair++)
        {
            ToLags(Bins(_crossSpectra, pair)).CopyTo(_lags.Slice(pair * Taps, Taps));
        }

        Array.Clear(_modelled);
        for (int a = 0; a < branchCount; a++)
        {
            for (int b = a; b < branchCount; b++)
            {
                AddPair(a, b, equations.Gram, coefficients);
            }
        }

        // With y = Xc + e: XᴴWy = Gc + XᴴWe, and yᴴWy = eᴴWe + cᴴGc + 2·Re(cᴴXᴴWe).
        for (int a = 0; a < branchCount; a++)
        {
            Cells gradient = ToLags(Bins(_residualSpectra, a));
            for (int k = 0, row = a * Taps; k < Taps; k++, row++)
            {
                equations.Projection[row] += _modelled[row] + gradient[k].Wide;
                Complex restored = _modelled[row] + (2 * gradient[k].Wide);
                equations.Energy += (Complex.Conjugate(coefficients[row]) * restored).Real;
            }
        }

        equations.Energy += _residualEnergy;
        equations.Samples += Samples;
        Clear();
    }

    public void Clear()
    {
        _crossSpectra.Clear();
        _residualSpectra.Clear();
        _freshSpectrum.Clear();
        _edges.Clear();
        _openWeight = 0;
        _residualEnergy = 0;
        Information = 0;
        Samples = 0;
    }

    private static Cells Bins(Cells spectra, int index) => spectra.Slice(index * WindowSamples, WindowSamples);

    /// <summary>Walks each diagonal of one pair's block of the Gram matrix, and mirrors it.</summary>
    [MethodImpl(Hot.Kernel)]
    private void AddPair(int a, int b, Complex[] gram, ReadOnlySpan<Complex> coefficients)
    {
        Span<float> edgeRe = _edges.Re, edgeIm = _edges.Im;
        for (int offset = a == b ? 0 : 1 - Taps; offset < Taps; offset++)
        {
            int i = Math.Max(0, -offset), j = Math.Max(0, offset);
            Complex entry = j == 0
                ? _lags[(((a * branchCount) + b) * Taps) + i].Wide
                : _lags[(((b * branchCount) + a) * Taps) + j].Conjugate.Wide;
            for (; i < Taps && j < Taps; i++, j++)
            {
                int row = (a * Taps) + i, column = (b * Taps) + j;
                if (row == column)
                {
                    entry = entry.Real;
                }
                else
                {
                    gram[(column * _size) + row] += Complex.Conjugate(entry);
                    _modelled[column] += Complex.Conjugate(entry) * coefficients[row];
                }

                gram[(row * _size) + column] += entry;
                _modelled[row] += entry * coefficients[column];

                // The edges are held in time order, which is the reverse of tap order.
                int edge = (((a * Taps) + Taps - 1 - i) * _size) + (b * Taps) + Taps - 1 - j;
                entry += new Complex(edgeRe[edge], edgeIm[edge]);
            }
        }
    }

    private void Remember(EchoFilter filter, int segment, int first)
    {
        for (int b = 0; b < branchCount; b++)
        {
            filter.Window(segment, b).Slice(first, Taps).CopyTo(_recent.Slice(b * Taps, Taps));
        }
    }

    private void ChangeWeight(double weight)
    {
        float step = (float)(weight - _openWeight);
        _openWeight = weight;
        if (step == 0 || Planes.Energy(_recent) == 0)
        {
            return;
        }

        for (int row = 0; row < _size; row++)
        {
            int first = row / Taps * Taps;
            Cells edgeRow = _edges.Slice((row * _size) + first, _size - first);
            Planes.AddScaled(_recent.Slice(first, _size - first), _recent[row].Conjugate * step, edgeRow);
        }
    }

    private void Transform(Cells samples, Complex gain)
    {
        _window.Clear();
        Planes.AddScaled(samples, Complex32.From(gain / WindowSamples), _window.Slice(Taps, samples.Length));
        Fft256.Forward(_window.Re, _window.Im, _spectrum.Re, _spectrum.Im);
    }

    private Cells ToLags(Cells crossSpectrum)
    {
        Fft256.Inverse(crossSpectrum.Re, crossSpectrum.Im, _window.Re, _window.Im);
        return _window.Slice(0, Taps);
    }
}
