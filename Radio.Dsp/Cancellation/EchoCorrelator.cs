using System.Numerics;
using System.Runtime.CompilerServices;
using Radio.Dsp.Ofdm;
using static Radio.Dsp.Cancellation.EchoFilter;

namespace Radio.Dsp.Cancellation;

/// <summary>Gathers exact <see cref="NormalEquations"/> at the price of a few transforms a segment.</summary>
/// <remarks>
/// Cross-spectra give the first row and column of each pair of branches. The rest follows from
/// G[i+1, j+1] = G[i, j] + Σ_n (w[n+1] - w[n])·conj(a[n-i])·b[n-j], which costs something only where the weight changes.
/// It correlates the residual rather than the received signal, so single precision limits a correction, never the echo.
/// </remarks>
internal sealed class EchoCorrelator(int branchCount)
{
    private readonly int size = branchCount * Taps;
    private readonly Cells crossSpectra = new(branchCount * branchCount * WindowSamples);
    private readonly Cells residualSpectra = new(branchCount * WindowSamples);
    private readonly Cells freshSpectrum = new(WindowSamples);
    private readonly Cells lags = new(branchCount * branchCount * Taps);
    private readonly Cells edges = new(branchCount * Taps * branchCount * Taps);
    private readonly Cells recent = new(branchCount * Taps);
    private readonly Cells window = new(WindowSamples);
    private readonly Cells spectrum = new(WindowSamples);
    private readonly Complex[] modelled = new Complex[branchCount * Taps];
    private double openWeight;
    private long nextPosition;
    private double residualEnergy;

    /// <summary>Samples added since the last <see cref="MoveInto"/>.</summary>
    public int Samples { get; private set; }

    /// <summary>Their weighted transmit energy.</summary>
    public double Information { get; private set; }

    /// <summary>Adds one segment of the filter's block, whose residual is <paramref name="residual"/> times <paramref name="gain"/>.</summary>
    /// <returns>Its weighted transmit energy.</returns>
    public double Add(EchoFilter filter, int segment, Cells residual, Complex gain, double weight)
    {
        long position = filter.Position + (segment * SegmentSamples);
        if (position != nextPosition)
        {
            ChangeWeight(0);
            Remember(filter, segment, 0);
        }

        ChangeWeight(weight);
        Remember(filter, segment, residual.Length);
        nextPosition = position + residual.Length;

        Transform(residual, gain * weight);
        for (int a = 0; a < branchCount; a++)
        {
            Planes.AddConjugateProduct(filter.Spectrum(segment, a), spectrum, a == 0 ? freshSpectrum : Bins(residualSpectra, a));
        }

        for (int b = 0; b < branchCount; b++)
        {
            Transform(filter.Window(segment, b).Slice(Taps, residual.Length), weight);
            for (int a = 0; a < branchCount; a++)
            {
                Planes.AddConjugateProduct(filter.Spectrum(segment, a), spectrum, Bins(crossSpectra, (a * branchCount) + b));
            }
        }

        Samples += residual.Length;
        double information = weight * Planes.Energy(filter.Window(segment, 0).Slice(Taps - MainTap, residual.Length));
        residualEnergy += weight * gain.Magnitude * gain.Magnitude * Planes.Energy(residual);
        Information += information;
        return information;
    }

    /// <summary>The weighted correlation of the residual with each linear tap since the last call. Valid until the next call of any method.</summary>
    public Cells TakeGradient()
    {
        Planes.AddScaled(freshSpectrum, new(1, 0), Bins(residualSpectra, 0));
        Cells gradient = ToLags(freshSpectrum);
        freshSpectrum.Clear();
        return gradient;
    }

    /// <summary>Adds what has been gathered to <paramref name="equations"/>, given the coefficients that left the residuals, and starts afresh.</summary>
    public void MoveInto(NormalEquations equations, ReadOnlySpan<Complex> coefficients)
    {
        ChangeWeight(0);
        TakeGradient();
        for (int pair = 0; pair < branchCount * branchCount; pair++)
        {
            ToLags(Bins(crossSpectra, pair)).CopyTo(lags.Slice(pair * Taps, Taps));
        }

        Array.Clear(modelled);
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
            Cells gradient = ToLags(Bins(residualSpectra, a));
            for (int k = 0, row = a * Taps; k < Taps; k++, row++)
            {
                equations.Projection[row] += modelled[row] + gradient[k].Wide;
                equations.Energy += (Complex.Conjugate(coefficients[row]) * (modelled[row] + (2 * gradient[k].Wide))).Real;
            }
        }

        equations.Energy += residualEnergy;
        equations.Samples += Samples;
        Clear();
    }

    public void Clear()
    {
        crossSpectra.Clear();
        residualSpectra.Clear();
        freshSpectrum.Clear();
        edges.Clear();
        (openWeight, residualEnergy, Information, Samples) = (0, 0, 0, 0);
    }

    private static Cells Bins(Cells spectra, int index) => spectra.Slice(index * WindowSamples, WindowSamples);

    /// <summary>Walks each diagonal of one pair's block of the Gram matrix, and mirrors it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddPair(int a, int b, Complex[] gram, ReadOnlySpan<Complex> coefficients)
    {
        Span<float> edgeRe = edges.Re, edgeIm = edges.Im;
        for (int offset = a == b ? 0 : 1 - Taps; offset < Taps; offset++)
        {
            int i = Math.Max(0, -offset), j = Math.Max(0, offset);
            Complex entry = j == 0 ? lags[(((a * branchCount) + b) * Taps) + i].Wide : lags[(((b * branchCount) + a) * Taps) + j].Conjugate.Wide;
            for (; i < Taps && j < Taps; i++, j++)
            {
                int row = (a * Taps) + i, column = (b * Taps) + j;
                if (row == column)
                {
                    entry = entry.Real;
                }
                else
                {
                    gram[(column * size) + row] += Complex.Conjugate(entry);
                    modelled[column] += Complex.Conjugate(entry) * coefficients[row];
                }

                gram[(row * size) + column] += entry;
                modelled[row] += entry * coefficients[column];

                // The edges are held in time order, which is the reverse of tap order.
                int edge = (((a * Taps) + Taps - 1 - i) * size) + (b * Taps) + Taps - 1 - j;
                entry += new Complex(edgeRe[edge], edgeIm[edge]);
            }
        }
    }

    private void Remember(EchoFilter filter, int segment, int first)
    {
        for (int b = 0; b < branchCount; b++)
        {
            filter.Window(segment, b).Slice(first, Taps).CopyTo(recent.Slice(b * Taps, Taps));
        }
    }

    private void ChangeWeight(double weight)
    {
        float step = (float)(weight - openWeight);
        openWeight = weight;
        if (step == 0 || Planes.Energy(recent) == 0)
        {
            return;
        }

        for (int row = 0; row < size; row++)
        {
            int first = row / Taps * Taps;
            Planes.AddScaled(recent.Slice(first, size - first), recent[row].Conjugate * step, edges.Slice((row * size) + first, size - first));
        }
    }

    private void Transform(Cells samples, Complex gain)
    {
        window.Clear();
        Planes.AddScaled(samples, Complex32.From(gain / WindowSamples), window.Slice(Taps, samples.Length));
        Fft256.Forward(window.Re, window.Im, spectrum.Re, spectrum.Im);
    }

    private Cells ToLags(Cells crossSpectrum)
    {
        Fft256.Inverse(crossSpectrum.Re, crossSpectrum.Im, window.Re, window.Im);
        return window.Slice(0, Taps);
    }
}
