using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Radio.Devices.Text;

namespace Radio.Devices.Soapy.Binding;

/// <summary>
/// While it lives, the drivers' warnings and errors go to one listener, a few at a time, and their chatter nowhere.
/// </summary>
internal sealed unsafe class SoapyLog : IDisposable
{
    private const int ErrorLevel = 3;
    private const int WarningLevel = 4;
    private const int MessagesPerPeriod = 5;
    private const int PeriodMs = 10_000;

    private static readonly List<SoapyLog> Listeners = [];

    [ThreadStatic]
    private static string? _lastError;

    private readonly Action<string> _warn;
    private long _period;
    private int _messagesInPeriod;

    public SoapyLog(Action<string> warn)
    {
        _warn = warn;
        SoapyLibrary.Load();
        lock (Listeners)
        {
            Listeners.Add(this);
            Native.RegisterLogHandler(&OnMessage);
        }
    }

    /// <summary>
    /// The error that a driver logged during a call, if any. Some drivers report a failure in no other way.
    /// </summary>
    public static string? ErrorDuring(Action call)
    {
        _lastError = null;
        call();
        return _lastError;
    }

    public void Dispose()
    {
        lock (Listeners)
        {
            // A module may log while the process unloads it, when managed code can no longer run.
            if (Listeners.Remove(this) && Listeners.Count == 0)
            {
                Native.RegisterLogHandler(null);
            }
        }
    }

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static void OnMessage(int level, nint text)
    {
        if (level > WarningLevel)
        {
            return;
        }

        string message = Spelling.Excerpt(NativeResults.Borrow(text).Trim(), 300);
        _lastError = level <= ErrorLevel ? message : _lastError;
        lock (Listeners)
        {
            Listeners.LastOrDefault()?.Pass(message);
        }
    }

    private void Pass(string message)
    {
        long now = Environment.TickCount64 / PeriodMs;
        _messagesInPeriod = now == _period ? _messagesInPeriod + 1 : 1;
        _period = now;
        if (_messagesInPeriod <= MessagesPerPeriod)
        {
            _warn($"The driver says: {message}");
        }
    }
}
