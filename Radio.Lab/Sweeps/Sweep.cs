using System.Diagnostics;
using Radio.Lab.Reports;
using Radio.Lab.Results;

namespace Radio.Lab.Sweeps;

/// <summary>Has a plan's rows measured, saves each as it ends, and then writes the report.</summary>
internal sealed class Sweep(SweepPlan plan, string directory, IRowMeasurer measurer)
{
    // A plan that cannot be run is refused here, before its folder is made.
    private readonly SweepManifest _manifest = plan.ToManifest();

    /// <summary>Called at the start and after each row, by one thread at a time.</summary>
    public Action<SweepProgress>? OnProgress { get; init; }

    /// <summary>
    /// Rows that the folder already holds are not measured again, unless they failed or were out of reach.
    /// </summary>
    public ReportData Run(CancellationToken cancellation)
    {
        using IDisposable claim = FolderClaim.Take(directory);
        using (SweepFolder folder = new(directory, _manifest))
        {
            MeasureMissing(folder, cancellation);
        }

        // The stations' memory goes back to the system, so that the report's does not come on top of it.
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        using SavedResults saved = new([directory]);
        return Report.Write(directory, saved.Rows(cancellation), saved.Notes());
    }

    private void MeasureMissing(SweepFolder folder, CancellationToken cancellation)
    {
        int total = plan.Shard.RowsOf(_manifest.Rows);
        long started = Stopwatch.GetTimestamp();
        TimeSpan untilFirstRow = default;
        int measured = 0;
        Lock gate = new();
        void Save(SweepJob job, RunResult result)
        {
            // All rows name the profile alike, wherever its file lay when the sweep was resumed.
            RunSettings settings = result.Settings with { Profile = folder.Manifest.Profile };
            lock (gate)
            {
                folder.Save(new ResultRow(job.Index, job.Label, result with { Settings = settings }));
                int done = folder.RowsDoneBefore + ++measured;
                TimeSpan elapsed = Stopwatch.GetElapsedTime(started);
                untilFirstRow = measured == 1 ? elapsed : untilFirstRow;

                // On boards the first row also waits for the link, which says nothing of the others.
                bool skipsFirst = plan.Led && measured > 1;
                TimeSpan perRow = skipsFirst ? (elapsed - untilFirstRow) / (measured - 1) : elapsed / measured;
                OnProgress?.Invoke(new SweepProgress(done, total, perRow * (total - done)));
            }
        }

        OnProgress?.Invoke(new SweepProgress(folder.RowsDoneBefore, total, null));
        if (folder.RowsDoneBefore < total)
        {
            measurer.Measure(plan.Jobs().Where(job => !folder.WasDone(job.Index)), Save, cancellation);
        }
    }
}

/// <summary>How far a sweep has come. The time left is null until a row has been timed.</summary>
internal readonly record struct SweepProgress(int Done, int Total, TimeSpan? Left);
