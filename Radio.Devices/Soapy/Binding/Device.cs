using Radio.Devices.Profiles;
using Radio.Devices.Text;

namespace Radio.Devices.Soapy.Binding;

/// <summary>An open board. A call that the driver fails throws <see cref="RunFailedException"/> with the board's name.</summary>
internal sealed unsafe class Device : IDisposable
{
    private Device(nint handle, string name) => (Handle, Name) = (handle, name);

    /// <summary>The arguments that opened it, as the profile has them.</summary>
    public string Name { get; }

    /// <summary>Opening one board twice gives the same handle.</summary>
    public nint Handle { get; private set; }

    public string Hardware => NativeResults.Take(Checked(Native.GetHardwareKey(Handle), "give its name"));

    public bool HasHardwareTime => Native.HasHardwareTime(Handle, "") != 0 && Native.LastStatus() == 0;

    /// <summary>The board's clock, or null if it cannot be read just now.</summary>
    public long? HardwareTimeNs => Native.GetHardwareTime(Handle, "") is var time && Native.LastStatus() == 0 ? time : null;

    public string[] ClockSources => Checked(NativeResults.Take(Native.ListClockSources(Handle, out nuint length), length), "list its clock sources");

    public string[] TimeSources => Checked(NativeResults.Take(Native.ListTimeSources(Handle, out nuint length), length), "list its time sources");

    public static Device Open(string arguments)
    {
        SoapyLibrary.Load();
        DeviceArguments parsed = DeviceArguments.Parse(arguments);
        nint handle = Native.MakeStrArgs(parsed.Text);
        if (handle != 0)
        {
            return new Device(handle, arguments);
        }

        string reason = LastError();
        throw reason.EndsWith("make() no match", StringComparison.Ordinal)
            ? new BadInputException(
                $"SoapySDR has no driver '{parsed.Driver}' for the board '{arguments}'.\n"
                + $"Check the spelling, or install its module (on Debian, soapysdr-module-{parsed.Driver?.Replace("lime", "lms7")}); 'relaysdr doctor' lists the modules.")
            : new RunFailedException(
                $"The board '{arguments}' cannot be opened: {reason}.\n"
                + "Check its cable and that no other program holds it; 'relaysdr doctor --search' lists the boards.");
    }

    /// <summary>The text of the exception that this thread's last call met in the driver.</summary>
    public static string LastError() => Spelling.Excerpt(NativeResults.Borrow(Native.LastError()).Trim(), 300).TrimEnd('.');

    public int ChannelCount(Direction direction) => (int)Checked(Native.GetNumChannels(Handle, direction), "count its channels");

    public void SetClockSource(string source) => Checked(Native.SetClockSource(Handle, source), $"take the clock source '{source}'");

    public void SetTimeSource(string source) => Checked(Native.SetTimeSource(Handle, source), $"take the time source '{source}'");

    /// <summary>Passes on the result of this thread's last call, unless the driver threw in it.</summary>
    public T Checked<T>(T result, string action) => Native.LastStatus() == 0 ? result : throw Failure(action, LastError());

    public RunFailedException Failure(string action, string reason) =>
        new($"The board '{Name}' failed to {action}: {reason}. Check its cable and power, and its settings in the profile.");

    public void Dispose()
    {
        if (Handle != 0)
        {
            _ = Native.Unmake(Handle);
            Handle = 0;
        }
    }
}
