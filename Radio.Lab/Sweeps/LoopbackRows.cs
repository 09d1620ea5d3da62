using Radio.Hosting;
using Radio.Lab.Exchanges;
using Radio.Lab.Results;
using Radio.Loopback;

namespace Radio.Lab.Sweeps;

/// <summary>Measures rows side by side, each with stations and a medium of its own.</summary>
/// <param name="workers">How many at once.</param>
/// <param name="measure">Runs one exchange.</param>
internal sealed class LoopbackRows(int workers, Func<ExchangeSettings, CancellationToken, RunResult> measure)
    : IRowMeasurer
{
    /// <summary>Gives each row its formulas, and runs nothing.</summary>
    public static LoopbackRows OfFormulas(int workers) => new(workers, (settings, _) => Formulas(settings));

    public static LoopbackRows OfExchanges(int workers) => new(workers, (settings, cancellation) =>
    {
        try
        {
            return Exchange.Run(settings, cancellation);
        }
        finally
        {
            // The stations leave large buffers and allocate little else,
            // so the collector would let many rows' worth pile up.
            GC.Collect();
        }
    });

    public void Measure(IEnumerable<SweepJob> jobs, Action<SweepJob, RunResult> save, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using IEnumerator<SweepJob> waiting = jobs.GetEnumerator();
        Lock gate = new();
        SweepJob? Take()
        {
            lock (gate)
            {
                stop.Token.ThrowIfCancellationRequested();
                return waiting.MoveNext() ? waiting.Current : null;
            }
        }

        void Work()
        {
            try
            {
                while (Take() is SweepJob job)
                {
                    save(job, MeasureOne(job.Settings, stop.Token));
                }
            }
            catch (OperationCanceledException) when (stop.IsCancellationRequested)
            {
                // The cause is reported once, below.
            }
            catch
            {
                stop.Cancel();
                throw;
            }
        }

        // Workers block for as long as a row takes, so they must not be the pool's threads,
        // which the stations may need.
        Task Start() =>
            Task.Factory.StartNew(Work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        Task.WhenAll(Enumerable.Range(0, workers).Select(_ => Start())).GetAwaiter().GetResult();
        cancellation.ThrowIfCancellationRequested();
    }

    private static RunResult Formulas(ExchangeSettings settings) =>
        ResultBuilder.TheoryOnly(settings.ToRunSettings() with { Seconds = null }, seed: null, settings.Medium.Gains);

    private RunResult MeasureOne(ExchangeSettings settings, CancellationToken cancellation)
    {
        try
        {
            return measure(settings, cancellation);
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested)
        {
            // One bad point must not cost a night's sweep.
            MediumSettings medium = settings.Medium;
            RunResult formulas = ResultBuilder.TheoryOnly(settings.ToRunSettings(), medium.Seed, medium.Gains);
            return formulas with { Status = RunStatus.Failed, Failure = Failure.From(error).Message };
        }
    }
}
