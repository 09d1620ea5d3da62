using Radio.Devices.Text;

namespace Radio.Devices.Soapy.Binding;

/// <summary>
/// An open board. A call that the driver fails throws <see cref="RunFailedException"/> with the board's name.
/// </summary>
internal sealed unsafe class Device : IDisposable
{
    public Device(nint handle, string name, DriverTraits traits)
    {
        Handle = handle;
        Name = name;
        Traits = traits;
    }

    private delegate nint* NameQuery(nint device, out nuint length);

    public DriverTraits Traits { get; }

    /// <summary>Held while a gain is set, since both streams' threads do that and drivers need not lock.</summary>
    public Lock GainGate { get; } = new();

    /// <summary>The arguments that opened it, as the profile has them.</summary>
    public string Name { get; }

    /// <summary>Opening one board twice gives the same handle.</summary>
    public nint Handle { get; private set; }

    public string Hardware => NativeResults.Take(Checked(Native.GetHardwareKey(Handle), "give its name"));

    public bool HasHardwareTime => Native.HasHardwareTime(Handle, "") != 0 && Native.LastStatus() == 0;

    /// <summary>The board's clock, or null if it cannot be read just now.</summary>
    public long? HardwareTimeNs =>
        Native.GetHardwareTime(Handle, "") is var time && Native.LastStatus() == 0 ? time : null;

    public string[] ClockSources => ListNames(Native.ListClockSources, "list its clock sources");

    public string[] TimeSources => ListNames(Native.ListTimeSources, "list its time sources");

    public string[] Sensors => ListNames(Native.ListSensors, "list its sensors");

    /// <summary>The text of the exception that this thread's last call met in the driver.</summary>
    public static string LastError() =>
        Spelling.Excerpt(NativeResults.Borrow(Native.LastError()).Trim(), 300).TrimEnd('.');

    public int ChannelCount(Direction direction) =>
        (int)Checked(Native.GetNumChannels(Handle, direction), "count its channels");

    public string ReadSensor(string key) =>
        NativeResults.Take(Checked(Native.ReadSensor(Handle, key), $"read its sensor {key}"));

    public void SetClockSource(string source) =>
        Checked(Native.SetClockSource(Handle, source), $"take the clock source '{source}'");

    public void SetTimeSource(string source) =>
        Checked(Native.SetTimeSource(Handle, source), $"take the time source '{source}'");

    /// <summary>Passes on the result of this thread's last call, unless the driver threw in it.</summary>
    public T Checked<T>(T result, string action) =>
        Native.LastStatus() == 0 ? result : throw Failure(action, LastError());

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

    private string[] ListNames(NameQuery query, string action) =>
        Checked(NativeResults.Take(query(Handle, out nuint length), length), action);
}
