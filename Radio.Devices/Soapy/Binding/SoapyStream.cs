using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Radio.Dsp;

namespace Radio.Devices.Soapy.Binding;

/// <summary>A stream of one channel in CF32. Drivers need not lock, so one thread uses it at a time.</summary>
internal abstract unsafe class SoapyStream : IDisposable
{
    private const int LargestMtu = 1 << 22;

    protected SoapyStream(DeviceChannel channel, string? arguments)
    {
        Device = channel.Device;
        nuint index = (nuint)channel.Index;
        Kwargs parsed = Native.KwargsFromString(arguments ?? "");
        Handle = Native.SetupStream(Device.Handle, channel.Direction, "CF32", &index, 1, &parsed);
        string? error = Native.LastStatus() != 0 ? Device.LastError() : Handle == 0 ? "the driver has none" : null;
        Native.KwargsClear(&parsed);
        if (error is not null)
        {
            throw Device.Failure("set up a stream", error);
        }

        Mtu = (int)Math.Clamp(Native.GetStreamMtu(Device.Handle, Handle), 1, LargestMtu);
        nuint buffers = Native.GetNumDirectAccessBuffers(Device.Handle, Handle);
        CapacitySamples = Native.LastStatus() == 0 && buffers > 1 ? (long)buffers * Mtu : null;
    }

    public Device Device { get; }

    /// <summary>The samples in one of the driver's transfers.</summary>
    public int Mtu { get; }

    /// <summary>What the driver's buffers hold together, where it tells.</summary>
    public long? CapacitySamples { get; }

    public bool IsActive { get; private set; }

    /// <summary>Called after each activation that succeeds.</summary>
    public Action? Started { get; set; }

    protected nint Handle { get; private set; }

    /// <summary>The cause of a failed call, in words. Ask at once, on the same thread.</summary>
    public static string Explain(ErrorCode error) => error switch
    {
        _ when Native.LastStatus() != 0 && Device.LastError() is { Length: > 0 } thrown => thrown,
        ErrorCode.None or ErrorCode.Timeout => "it does not answer",
        ErrorCode.StreamError => "stream error",
        ErrorCode.Corruption => "corrupt packets",
        ErrorCode.Overflow => "nothing but overflows",
        ErrorCode.Underflow => "nothing but underflows",
        ErrorCode.NotSupported => "the driver does not support this",
        ErrorCode.TimeError => "time error",
        _ => $"error {(int)error}",
    };

    /// <summary>The failure of a stream that moves nothing. Ask at once, on the same thread.</summary>
    public RunFailedException Silent(string verb, ErrorCode error) => new(
        $"The board '{Device.Name}' {verb} no samples ({Explain(error)}). "
        + "It may be unplugged: check its cable and power, then start the station again.");

    public ErrorCode Activate()
    {
        var error = (ErrorCode)Native.ActivateStream(Device.Handle, Handle, StreamFlags.None, 0, 0);
        IsActive = error == ErrorCode.None;
        if (IsActive)
        {
            Started?.Invoke();
        }

        return error;
    }

    /// <summary>Never fails: the board may be gone, and there is nothing else to try.</summary>
    public void Deactivate()
    {
        if (IsActive)
        {
            IsActive = false;
            _ = Native.DeactivateStream(Device.Handle, Handle, StreamFlags.None, 0);
        }
    }

    public void Dispose()
    {
        if (Handle != 0)
        {
            Deactivate();
            _ = Native.CloseStream(Device.Handle, Handle);
            Handle = 0;
        }
    }

    protected static CLong Microseconds(TimeSpan timeout) => new((int)timeout.TotalMicroseconds);
}

internal sealed unsafe class RxStream(DeviceChannel channel, string? arguments) : SoapyStream(channel, arguments)
{
    /// <summary>The driver's own scale for its 8-bit samples.</summary>
    private const float PerStep = 1f / sbyte.MaxValue;

    /// <summary>Reads one transfer, for which <paramref name="destination"/> must have room.</summary>
    public StreamResult Read(Span<Complex32> destination, TimeSpan timeout) =>
        Device.Traits.MisplacesTransfersWhileRead
            ? ReadWithoutHolding(destination, timeout)
            : ReadConverted(destination, timeout);

    [MethodImpl(Hot.Kernel)]
    private static void Convert(ReadOnlySpan<sbyte> steps, Span<float> values)
    {
        ReadOnlySpan<long> eights = MemoryMarshal.Cast<sbyte, long>(steps);
        Span<Vector256<float>> vectors = MemoryMarshal.Cast<float, Vector256<float>>(values);
        for (int i = 0; i < eights.Length; i++)
        {
            Vector128<short> wide = Vector128.WidenLower(Vector128.CreateScalar(eights[i]).AsSByte());
            vectors[i] = Vector256.ConvertToSingle(Vector256.WidenLower(wide.ToVector256())) * PerStep;
        }

        for (int i = 8 * eights.Length; i < steps.Length; i++)
        {
            values[i] = steps[i] * PerStep;
        }
    }

    /// <summary>
    /// Gives the driver's buffer back before converting it. Its ring comes round to it only much later.
    /// </summary>
    private StreamResult ReadWithoutHolding(Span<Complex32> destination, TimeSpan timeout)
    {
        StreamFlags flags = StreamFlags.None;
        long timeNs = 0;
        void* buffer;
        CLong timeoutUs = Microseconds(timeout);
        int code =
            Native.AcquireReadBuffer(Device.Handle, Handle, out nuint held, &buffer, ref flags, ref timeNs, timeoutUs);
        if (code > 0)
        {
            Native.ReleaseReadBuffer(Device.Handle, Handle, held);
            Convert(
                new ReadOnlySpan<sbyte>(buffer, 2 * code), MemoryMarshal.Cast<Complex32, float>(destination[..code]));
        }

        return new StreamResult(code);
    }

    private StreamResult ReadConverted(Span<Complex32> destination, TimeSpan timeout)
    {
        StreamFlags flags = StreamFlags.None;
        long timeNs = 0;
        fixed (Complex32* first = destination)
        {
            void* buffer = first;
            nuint room = (nuint)destination.Length;
            int code =
                Native.ReadStream(Device.Handle, Handle, &buffer, room, ref flags, ref timeNs, Microseconds(timeout));
            return new StreamResult(code, (flags & StreamFlags.HasTime) != 0 ? timeNs : null);
        }
    }
}

internal sealed unsafe class TxStream(DeviceChannel channel, string? arguments) : SoapyStream(channel, arguments)
{
    public StreamResult Write(ReadOnlySpan<Complex32> samples, long? timeNs, bool endBurst, TimeSpan timeout)
    {
        StreamFlags flags = timeNs is null ? StreamFlags.None : StreamFlags.HasTime;
        flags |= endBurst ? StreamFlags.EndBurst : StreamFlags.None;
        fixed (Complex32* first = samples)
        {
            void* buffer = first;
            nuint count = (nuint)samples.Length;
            int code = Native.WriteStream(
                Device.Handle, Handle, &buffer, count, ref flags, timeNs ?? 0, Microseconds(timeout));
            return new StreamResult(code);
        }
    }

    /// <summary>The next event, without waiting: <see cref="ErrorCode.Timeout"/> if there is none.</summary>
    public ErrorCode ReadStatus()
    {
        nuint channels = 0;
        StreamFlags flags = StreamFlags.None;
        long timeNs = 0;
        return (ErrorCode)Native.ReadStreamStatus(Device.Handle, Handle, ref channels, ref flags, ref timeNs, default);
    }
}
