using System.Numerics;
using static Radio.Dsp.Cancellation.EchoFilter;

namespace Radio.Dsp.Cancellation;

/// <summary>The canceller's search, model and solver, applied to a pair of whole recordings.</summary>
/// <remarks>The transmit signal should have about unit power. Ranges are indices into the received samples.</remarks>
internal sealed class RecordedEcho
{
    /// <summary>The search tries this many blocks from all over the recording.</summary>
    private const int SearchedBlocks = 8;

    /// <summary>
    /// A looped waveform matches at many delays, so a distant one must beat a near one by this factor.
    /// </summary>
    private const double DistantAdvantage = 1.2;

    /// <summary>A larger model must leave less than this share of what a smaller one leaves.</summary>
    private const double WorthwhileShare = 0.998;

    private static readonly int[] Reaches = [0, 1, 2, 4, 6, 10, 16];
    private static readonly EchoModelSize Largest = new(Enum.GetValues<EchoBranch>().Length, Reaches[^1]);
    private static readonly EchoModelSize LinearOnly = new(1, 0);

    private readonly Complex32[] _received;
    private readonly int _sentLength;
    private readonly TransmitHistory _history;
    private readonly EchoFilter _filter = new(Largest.Branches);
    private readonly EchoCorrelator _correlator = new(Largest.Branches);
    private readonly EchoSolver _solver = new(Largest);
    private readonly Cells _echoBlock = new(BlockSamples);
    private readonly Cells _residualBlock = new(BlockSamples);

    public RecordedEcho(ReadOnlySpan<Complex32> sent, Complex32[] received)
    {
        _received = received;
        _sentLength = sent.Length;
        _history = new(sent.Length);
        _history.Append(sent, 0);
    }

    /// <summary>
    /// Receive index minus transmit index of the strongest path, or null if nothing matches beyond chance.
    /// </summary>
    public long? FindDelay()
    {
        DelaySearch search = new(_history);
        (long? Delay, double Score) near = default, any = default;
        int stretch = Math.Max(BlockSamples, (_received.Length + SearchedBlocks - 1) / SearchedBlocks);
        for (int start = 0; start < _received.Length; start += stretch)
        {
            int blocks = (Math.Min(stretch, _received.Length - start) + BlockSamples - 1) / BlockSamples;
            int first = Enumerable.Range(0, blocks)
                .Select(block => start + (block * BlockSamples))
                .MaxBy(at => Planes.Energy(Load(at, _received.Length, default)));
            near = Better(near, first, -BlockSamples, BlockSamples);
            any = Better(any, first, first - _sentLength, first + BlockSamples);
        }

        return any.Score > DistantAdvantage * near.Score ? any.Delay : near.Delay;

        (long? Delay, double Score) Better((long? Delay, double Score) best, int first, long leastDelay, long mostDelay)
        {
            ReadOnlySpan<Complex32> block = _received.AsSpan(first, Math.Min(BlockSamples, _received.Length - first));
            search.Start(block, first, leastDelay, mostDelay);
            while (search.Running)
            {
                search.Step();
            }

            return search.Found && search.Score > best.Score ? (search.Delay, search.Score) : best;
        }
    }

    /// <summary>The received samples for which every tap has a recorded transmit sample.</summary>
    public (int First, int End) Overlap(long delay) =>
        (First: (int)Math.Clamp(delay + Taps - MainTap, 0, _received.Length),
            End: (int)Math.Clamp(delay + _sentLength - MainTap, 0, _received.Length));

    /// <summary>
    /// Fits the linear model, and the model of whichever size does best on the last fifth of the range when fitted on
    /// the rest.
    /// </summary>
    public (EchoFit Linear, EchoFit Full) Fit(long delay, int first, int end)
    {
        // A rough fit comes first, since the correlator is most exact on what a fit leaves.
        EchoFit rough = WithBestDc(new(delay, LinearOnly, new Complex[Largest.Branches * Taps], 0), first, end);
        NormalEquations fitted = new(Largest.Branches), held = new(Largest.Branches);
        Gather(rough, first, end, fitted);
        rough = WithBestDc(Solve(rough, fitted, LinearOnly), first, end);

        int split = end - ((end - first) / 5);
        fitted.Clear();
        Gather(rough, first, split, fitted);
        Gather(rough, split, end, held);
        double leftByLinear = held.ResidualEnergy(Solve(rough, fitted, LinearOnly).Coefficients);
        (EchoModelSize Size, double Left) best = (LinearOnly, leftByLinear);
        for (int branches = 2; branches <= Largest.Branches; branches++)
        {
            foreach (int reach in Reaches)
            {
                double left = held.ResidualEnergy(Solve(rough, fitted, new(branches, reach)).Coefficients);
                best = left < WorthwhileShare * best.Left ? (new(branches, reach), left) : best;
            }
        }

        Gather(rough, split, end, fitted);
        EchoFit linear = WithBestDc(Solve(rough, fitted, LinearOnly), first, end);
        EchoFit whole = WithBestDc(Solve(rough, fitted, best.Size), first, end);
        return (linear, whole);
    }

    /// <summary>What a fit leaves of a range.</summary>
    public Complex32[] Residual(EchoFit fit, int first, int end)
    {
        var left = new Complex32[end - first];
        ForEachBlock(
            fit, first, end, (at, residual) => Planes.Join(residual, left.AsSpan(at - first, residual.Length)));
        return left;
    }

    private EchoFit Solve(EchoFit start, NormalEquations equations, EchoModelSize size)
    {
        var coefficients = new Complex[equations.Size];
        bool solved = _solver.TrySolve(equations, size, coefficients);
        return start with { Size = size, Coefficients = solved ? coefficients : start.Coefficients };
    }

    /// <summary>Moves the mean of what a fit leaves into its DC term.</summary>
    private EchoFit WithBestDc(EchoFit fit, int first, int end)
    {
        Complex sum = 0;
        ForEachBlock(fit, first, end, (_, residual) => sum += Planes.Sum(residual));
        return fit with { Dc = fit.Dc + (sum / (end - first)) };
    }

    private void Gather(EchoFit fit, int first, int end, NormalEquations equations)
    {
        ForEachBlock(fit, first, end, (_, residual) =>
        {
            for (int segment = 0; segment < _filter.Segments; segment++)
            {
                if (_filter.IsSounding(segment))
                {
                    _correlator.Add(_filter, segment, Part(residual, segment), 1, 1);
                }
            }

            if (_correlator.Samples >= 16 * BlockSamples)
            {
                _correlator.MoveInto(equations, fit.Coefficients);
            }
        });
        _correlator.MoveInto(equations, fit.Coefficients);
    }

    private void ForEachBlock(EchoFit fit, int first, int end, Action<int, Cells> use)
    {
        _filter.SetCoefficients(fit.Coefficients);
        for (int at = first; at < end; at += BlockSamples)
        {
            Cells residual = Load(at, end, Complex32.From(fit.Dc)), echo = _echoBlock.Slice(0, residual.Length);
            _filter.Predict(_history, at, fit.DelaySamples, echo);
            Planes.AddScaled(echo, new(-1, 0), residual);
            use(at, residual);
        }
    }

    private Cells Load(int first, int end, Complex32 dc)
    {
        Cells block = _residualBlock.Slice(0, Math.Min(BlockSamples, end - first));
        Planes.Split(_received.AsSpan(first, block.Length), dc, block);
        return block;
    }
}

/// <summary>A model of a recorded echo, with its coefficients laid out for <see cref="EchoFilter"/>.</summary>
internal sealed record EchoFit(long DelaySamples, EchoModelSize Size, Complex[] Coefficients, Complex Dc);
