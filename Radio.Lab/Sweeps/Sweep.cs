using System.Diagnostics;
using Radio.Dsp.Ofdm;
using Radio.Hosting;
using Radio.Lab.Exchanges;
using Radio.Lab.Reports;
using Radio.Lab.Results;

namespace Radio.Lab.Sweeps;

/// <summary>Measures a plan's rows side by side, saves each as it ends, and then writes the report.</summary>
internal sealed class Sweep(SweepPlan plan, string directory)
{
    // A plan that cannot be run is refused here, before its folder is made.
    private readonly SweepManifest _manifest = plan.ToManifest();

    /// <summary>How many rows are measured at once.</summary>
    public int Workers { get; init; } = Environment.ProcessorCount;

    /// <summary>Called at the start and after each row, by one thread at a time.</summary>
    public Action<SweepProgress>? OnProgress { get; init; }

    public Func<ExchangeSettings, CancellationToken, RunResult> Measure { get; init; } = Exchange.Run;

    /// <summary>Rows that the folder already holds are not measured again, unless they failed.</summary>
    public ReportData Run(CancellationToken cancellation)
    {
        using IDisposable claim = FolderClaim.Take(directory);
        using (SweepFolder folder = new(directory, _manifest))
        {
            MeasureMissing(folder, plan.Shard.RowsOf(_manifest.Rows), cancellation);
        }

        // The stations' memory goes back to the system, so that the report's does not come on top of it.
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        using SavedResults saved = new([directory]);
        return Report.Write(directory, saved.Rows(cancellation), saved.Notes());
    }

    private void MeasureMissing(SweepFolder folder, int total, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using IEnumerator<SweepJob> jobs = plan.Jobs().Where(job => !folder.WasDone(job.Index)).GetEnumerator();
        Lock gate = new();
        long started = Stopwatch.GetTimestamp();
        int measured = 0;

        SweepJob? Take(bool finishedOne)
        {
            lock (gate)
            {
                if (finishedOne)
                {
                    int done = folder.RowsDoneBefore + ++measured;
                    OnProgress?.Invoke(new SweepProgress(done, total, Stopwatch.GetElapsedTime(started) * (total - done) / measured));
                }

                stop.Token.ThrowIfCancellationRequested();
                return jobs.MoveNext() ? jobs.Current : null;
            }
        }

        void Work()
        {
            try
            {
                for (SweepJob? job = Take(false); job is not null; job = Take(true))
                {
                    folder.Save(new ResultRow(job.Index, job.Label, MeasureOne(job.Settings, stop.Token)));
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

        // Workers block for as long as a row takes, so they must not be the pool's threads, which the stations may need.
        OnProgress?.Invoke(new SweepProgress(folder.RowsDoneBefore, total, null));
        Task.WhenAll(Enumerable.Range(0, Workers).Select(_ =>
            Task.Factory.StartNew(Work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default))).GetAwaiter().GetResult();
        cancellation.ThrowIfCancellationRequested();
    }

    private RunResult MeasureOne(ExchangeSettings settings, CancellationToken cancellation)
    {
        RunResult formulas = ResultBuilder.TheoryOnly(settings.ToRunSettings() with { Seconds = null }, null, settings.Medium.Gains);
        try
        {
            return plan.TheoryOnly ? formulas : Measure(settings, cancellation);
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested)
        {
            // One bad point must not cost a night's sweep.
            return formulas with { Status = RunStatus.Failed, Failure = Failure.From(error).Message, Seed = settings.Medium.Seed, Settings = settings.ToRunSettings() };
        }
        finally
        {
            // The stations leave large buffers behind and allocate little else, so the collector would let many rows' worth pile up.
            if (!plan.TheoryOnly)
            {
                GC.Collect();
            }
        }
    }
}

/// <summary>How far a sweep has come. The time left is null until a row has been timed.</summary>
internal readonly record struct SweepProgress(int Done, int Total, TimeSpan? Left);
