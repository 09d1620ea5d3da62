using System.Runtime.InteropServices;

namespace Radio.Hosting;

/// <summary>
/// Turns SIGINT, SIGTERM and SIGHUP into a cancellation, so that boards and files are closed in order.
/// </summary>
internal sealed class StopSignal : IDisposable
{
    /// <summary>
    /// Wrappers such as 'dotnet run' and 'timeout' repeat a signal at once; a person repeats it later.
    /// </summary>
    private const long InsistAfterMilliseconds = 2000;

    private readonly CancellationTokenSource _source = new();
    private readonly PosixSignalRegistration[] _registrations;
    private long _firstSignalMilliseconds;

    /// <param name="supervised">
    /// A terminal signals the whole process group, and then the parent decides what stops.
    /// </param>
    public StopSignal(bool supervised = false)
    {
        Action<PosixSignalContext> onTerminalSignal = supervised ? context => context.Cancel = true : OnSignal;
        _registrations =
        [
            PosixSignalRegistration.Create(PosixSignal.SIGINT, onTerminalSignal),
            PosixSignalRegistration.Create(PosixSignal.SIGHUP, onTerminalSignal),
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal),
        ];
    }

    public CancellationToken Token => _source.Token;

    /// <summary>Stops as a signal would.</summary>
    public void Raise() => _source.Cancel();

    // The source is left to the collector: a signal or a watcher thread may still raise it.
    public void Dispose()
    {
        foreach (PosixSignalRegistration registration in _registrations)
        {
            registration.Dispose();
        }
    }

    private void OnSignal(PosixSignalContext context)
    {
        long now = Environment.TickCount64;
        long first = Interlocked.CompareExchange(ref _firstSignalMilliseconds, now, 0);
        context.Cancel = first == 0 || now - first < InsistAfterMilliseconds;
        Raise();
    }
}
