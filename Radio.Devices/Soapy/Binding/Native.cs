using System.Runtime.InteropServices;

namespace Radio.Devices.Soapy.Binding;

/// <summary>The part of SoapySDR's 0.8 C API that we use. Call <see cref="SoapyLibrary.Load"/> first.</summary>
internal static unsafe partial class Native
{
    public const string Library = "SoapySDR";

    [LibraryImport(Library, EntryPoint = "SoapySDR_getABIVersion")]
    public static partial nint GetAbiVersion();

    [LibraryImport(Library, EntryPoint = "SoapySDR_getLibVersion")]
    public static partial nint GetLibVersion();

    [LibraryImport(Library, EntryPoint = "SoapySDR_listModules")]
    public static partial nint* ListModules(out nuint length);

    [LibraryImport(Library, EntryPoint = "SoapySDR_loadModule", StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint LoadModule(string path);

    [LibraryImport(Library, EntryPoint = "SoapySDR_free")]
    public static partial void Free(void* memory);

    [LibraryImport(Library, EntryPoint = "SoapySDR_registerLogHandler")]
    public static partial void RegisterLogHandler(delegate* unmanaged[Cdecl]<int, nint, void> handler);

    [LibraryImport(Library, EntryPoint = "SoapySDRStrings_clear")]
    public static partial void StringsClear(nint** strings, nuint length);

    [LibraryImport(Library, EntryPoint = "SoapySDRKwargs_fromString", StringMarshalling = StringMarshalling.Utf8)]
    public static partial Kwargs KwargsFromString(string markup);

    [LibraryImport(Library, EntryPoint = "SoapySDRKwargs_clear")]
    public static partial void KwargsClear(Kwargs* arguments);

    [LibraryImport(Library, EntryPoint = "SoapySDRKwargsList_clear")]
    public static partial void KwargsListClear(Kwargs* list, nuint length);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_lastStatus")]
    public static partial int LastStatus();

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_lastError")]
    public static partial nint LastError();

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_enumerateStrArgs", StringMarshalling = StringMarshalling.Utf8)]
    public static partial Kwargs* EnumerateStrArgs(string arguments, out nuint length);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_makeStrArgs", StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint MakeStrArgs(string arguments);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_unmake")]
    public static partial int Unmake(nint device);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_getHardwareKey")]
    public static partial nint GetHardwareKey(nint device);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_getNumChannels")]
    public static partial nuint GetNumChannels(nint device, Direction direction);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_getFullDuplex")]
    public static partial byte GetFullDuplex(nint device, Direction direction, nuint channel);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_listClockSources")]
    public static partial nint* ListClockSources(nint device, out nuint length);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_setClockSource", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetClockSource(nint device, string source);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_listTimeSources")]
    public static partial nint* ListTimeSources(nint device, out nuint length);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_setTimeSource", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetTimeSource(nint device, string source);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_hasHardwareTime", StringMarshalling = StringMarshalling.Utf8)]
    public static partial byte HasHardwareTime(nint device, string what);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_getHardwareTime", StringMarshalling = StringMarshalling.Utf8)]
    public static partial long GetHardwareTime(nint device, string what);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_listSensors")]
    public static partial nint* ListSensors(nint device, out nuint length);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_readSensor", StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint ReadSensor(nint device, string key);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_listAntennas")]
    public static partial nint* ListAntennas(nint device, Direction direction, nuint channel, out nuint length);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_setAntenna", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetAntenna(nint device, Direction direction, nuint channel, string name);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_hasGainMode")]
    public static partial byte HasGainMode(nint device, Direction direction, nuint channel);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_setGainMode")]
    public static partial int SetGainMode(nint device, Direction direction, nuint channel, byte automatic);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_listGains")]
    public static partial nint* ListGains(nint device, Direction direction, nuint channel, out nuint length);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_getGainRange")]
    public static partial ValueRange GetGainRange(nint device, Direction direction, nuint channel);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_getGainElementRange", StringMarshalling = StringMarshalling.Utf8)]
    public static partial ValueRange GetGainElementRange(nint device, Direction direction, nuint channel, string name);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_setGain")]
    public static partial int SetGain(nint device, Direction direction, nuint channel, double gainDb);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_setGainElement", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetGainElement(
        nint device, Direction direction, nuint channel, string name, double gainDb);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_getGain")]
    public static partial double GetGain(nint device, Direction direction, nuint channel);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_getGainElement", StringMarshalling = StringMarshalling.Utf8)]
    public static partial double GetGainElement(nint device, Direction direction, nuint channel, string name);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_getFrequencyRange")]
    public static partial ValueRange* GetFrequencyRange(
        nint device, Direction direction, nuint channel, out nuint length);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_setFrequency")]
    public static partial int SetFrequency(
        nint device, Direction direction, nuint channel, double hertz, Kwargs* arguments);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_getFrequency")]
    public static partial double GetFrequency(nint device, Direction direction, nuint channel);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_getSampleRateRange")]
    public static partial ValueRange* GetSampleRateRange(
        nint device, Direction direction, nuint channel, out nuint length);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_setSampleRate")]
    public static partial int SetSampleRate(nint device, Direction direction, nuint channel, double hertz);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_getSampleRate")]
    public static partial double GetSampleRate(nint device, Direction direction, nuint channel);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_getBandwidthRange")]
    public static partial ValueRange* GetBandwidthRange(
        nint device, Direction direction, nuint channel, out nuint length);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_setBandwidth")]
    public static partial int SetBandwidth(nint device, Direction direction, nuint channel, double hertz);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_getBandwidth")]
    public static partial double GetBandwidth(nint device, Direction direction, nuint channel);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_setupStream", StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint SetupStream(
        nint device, Direction direction, string format, nuint* channels, nuint channelCount, Kwargs* arguments);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_closeStream")]
    public static partial int CloseStream(nint device, nint stream);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_getStreamMTU")]
    public static partial nuint GetStreamMtu(nint device, nint stream);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_getNumDirectAccessBuffers")]
    public static partial nuint GetNumDirectAccessBuffers(nint device, nint stream);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_activateStream")]
    public static partial int ActivateStream(nint device, nint stream, StreamFlags flags, long timeNs, nuint count);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_deactivateStream")]
    public static partial int DeactivateStream(nint device, nint stream, StreamFlags flags, long timeNs);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_readStream")]
    public static partial int ReadStream(
        nint device, nint stream, void** buffers, nuint count, ref StreamFlags flags, ref long timeNs, CLong timeoutUs);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_acquireReadBuffer")]
    public static partial int AcquireReadBuffer(
        nint device, nint stream, out nuint handle, void** buffers, ref StreamFlags flags, ref long timeNs, CLong timeoutUs);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_releaseReadBuffer")]
    public static partial void ReleaseReadBuffer(nint device, nint stream, nuint handle);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_writeStream")]
    public static partial int WriteStream(
        nint device, nint stream, void** buffers, nuint count, ref StreamFlags flags, long timeNs, CLong timeoutUs);

    [LibraryImport(Library, EntryPoint = "SoapySDRDevice_readStreamStatus")]
    public static partial int ReadStreamStatus(
        nint device, nint stream, ref nuint channels, ref StreamFlags flags, ref long timeNs, CLong timeoutUs);
}
