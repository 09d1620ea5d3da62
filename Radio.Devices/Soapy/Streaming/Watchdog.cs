using System.Diagnostics;

namespace Radio.Devices.Soapy.Streaming;

/// <summary>Adds up the wall time that a stream has spent failing since it last moved a sample.</summary>
internal sealed class Watchdog
{
    /// <summary>The time-out of one call to a driver, and so the longest that a stop has to wait.</summary>
    public static readonly TimeSpan CallTimeout = TimeSpan.FromMilliseconds(100);

    private static readonly TimeSpan ShortestRetry = TimeSpan.FromMilliseconds(2);

    public double StalledSeconds { get; private set; }

    public void Reset() => StalledSeconds = 0;

    /// <summary>Counts a failed call that began at this <see cref="Stopwatch"/> time.</summary>
    public void Failed(long began)
    {
        if (StalledSeconds > 0 && Stopwatch.GetElapsedTime(began) < ShortestRetry)
        {
            Thread.Sleep(ShortestRetry);
        }

        // A longer call means that the process was suspended, which is not the board's fault.
        StalledSeconds += Math.Clamp(Stopwatch.GetElapsedTime(began).TotalSeconds, 1e-6, 3 * CallTimeout.TotalSeconds);
    }
}
