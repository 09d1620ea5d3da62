using System.Runtime.InteropServices;

namespace Radio.Devices.Soapy.Binding;

internal enum Direction
{
    Transmit = 0,
    Receive = 1,
}

[Flags]
internal enum StreamFlags
{
    None = 0,
    EndBurst = 2,
    HasTime = 4,
}

internal enum ErrorCode
{
    None = 0,
    Timeout = -1,
    StreamError = -2,
    Corruption = -3,
    Overflow = -4,
    NotSupported = -5,
    TimeError = -6,
    Underflow = -7,
}

/// <summary>The outcome of a read or a write, which may be short.</summary>
/// <param name="Code">What the driver returned: a count, or a negative error.</param>
/// <param name="TimeNs">The time of the first sample read, if the board gave one.</param>
internal readonly record struct StreamResult(int Code, long? TimeNs = null)
{
    public int Count => Math.Max(Code, 0);

    public ErrorCode Error => (ErrorCode)Math.Min(Code, 0);
}

[StructLayout(LayoutKind.Sequential)]
internal readonly record struct ValueRange(double Minimum, double Maximum, double Step)
{
    public bool Contains(double value) => value >= Minimum && value <= Maximum;
}

[StructLayout(LayoutKind.Sequential)]
internal unsafe struct Kwargs
{
    public nuint Size;
    public nint* Keys;
    public nint* Values;
}

/// <summary>Copies what the library returns, and frees the original.</summary>
internal static unsafe class NativeResults
{
    /// <summary>Text that stays the library's.</summary>
    public static string Borrow(nint text) => Marshal.PtrToStringUTF8(text) ?? "";

    public static string Take(nint text)
    {
        string copy = Borrow(text);
        Native.Free((void*)text);
        return copy;
    }

    public static string[] Take(nint* strings, nuint length)
    {
        string[] copy = Array.ConvertAll(new ReadOnlySpan<nint>(strings, (int)length).ToArray(), Borrow);
        Native.StringsClear(&strings, length);
        return copy;
    }

    public static ValueRange[] Take(ValueRange* ranges, nuint length)
    {
        ValueRange[] copy = new ReadOnlySpan<ValueRange>(ranges, (int)length).ToArray();
        Native.Free(ranges);
        return copy;
    }

    public static Dictionary<string, string>[] Take(Kwargs* list, nuint length)
    {
        var copy = new Dictionary<string, string>[length];
        for (int i = 0; i < copy.Length; i++)
        {
            copy[i] = [];
            for (nuint pair = 0; pair < list[i].Size; pair++)
            {
                copy[i][Borrow(list[i].Keys[pair])] = Borrow(list[i].Values[pair]);
            }
        }

        Native.KwargsListClear(list, length);
        return copy;
    }
}
