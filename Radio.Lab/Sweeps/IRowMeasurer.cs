using Radio.Lab.Results;

namespace Radio.Lab.Sweeps;

/// <summary>A way to measure a sweep's rows.</summary>
internal interface IRowMeasurer
{
    /// <summary>Returns when each row has been given to <paramref name="save"/>, which any thread may call.</summary>
    void Measure(IEnumerable<SweepJob> jobs, Action<SweepJob, RunResult> save, CancellationToken cancellation);
}
