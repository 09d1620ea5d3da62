using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Radio.Dsp;
using Radio.Dsp.Ofdm;
using Radio.Hosting;

namespace Radio.Benchmarks.Yardsticks;

/// <summary>liquid-dsp's ofdmflexframe receiver and one frame: 256 subcarriers, 64-QAM, CRC-32, no code.</summary>
internal sealed unsafe partial class LiquidReceiver : IDisposable
{
    public const string Library = "libliquid.so.1";
    public const int PayloadBytes = 1500;

    private const int TaperSamples = 4;

    private readonly int* _received = (int*)NativeMemory.AllocZeroed(sizeof(int));
    private readonly Complex32[] _frame = Generate();
    private readonly nint _synchroniser;

    public LiquidReceiver() => _synchroniser =
        CreateSynchroniser(
            Numerology.FftSize, Numerology.Standard.PrefixSamples, TaperSamples, null, &Count, _received);

    /// <summary>Receives the frame once more, and throws unless its CRC holds.</summary>
    public void Receive()
    {
        *_received = 0;
        fixed (Complex32* samples = _frame)
        {
            Execute(_synchroniser, samples, _frame.Length);
        }

        if (*_received != 1)
        {
            throw new InvalidOperationException("liquid-dsp lost its frame.");
        }
    }

    public void Dispose()
    {
        DestroySynchroniser(_synchroniser);
        NativeMemory.Free(_received);
    }

    private static Complex32[] Generate()
    {
        int noCode = CodeNamed("none");
        int* properties = stackalloc int[] { CheckNamed("crc32"), noCode, noCode, ModulationNamed("qam64") };
        nint generator =
            CreateGenerator(Numerology.FftSize, Numerology.Standard.PrefixSamples, TaperSamples, null, properties);
        byte[] payload = new byte[PayloadBytes];
        new Random(1).NextBytes(payload);
        Assemble(generator, new byte[8], payload, PayloadBytes);

        List<Complex32> samples = [];
        Complex32* symbol = stackalloc Complex32[Numerology.Standard.SymbolSamples];
        for (bool last = false; !last;)
        {
            last = Write(generator, symbol, Numerology.Standard.SymbolSamples) != 0;
            samples.AddRange(new ReadOnlySpan<Complex32>(symbol, Numerology.Standard.SymbolSamples));
        }

        DestroyGenerator(generator);
        return [.. samples];
    }

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static int Count(
        byte* header,
        int headerValid,
        byte* payload,
        int length,
        int payloadValid,
        FrameStatistics statistics,
        int* count)
    {
        *count += headerValid != 0 && payloadValid != 0 && length == PayloadBytes ? 1 : 0;
        return 0;
    }

    [LibraryImport(Library, EntryPoint = "liquid_getopt_str2crc", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int CheckNamed(string name);

    [LibraryImport(Library, EntryPoint = "liquid_getopt_str2fec", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int CodeNamed(string name);

    [LibraryImport(Library, EntryPoint = "liquid_getopt_str2mod", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int ModulationNamed(string name);

    [LibraryImport(Library, EntryPoint = "ofdmflexframegen_create")]
    private static partial nint CreateGenerator(
        int subcarriers, int prefix, int taper, byte* allocation, int* properties);

    [LibraryImport(Library, EntryPoint = "ofdmflexframegen_assemble")]
    private static partial void Assemble(
        nint generator, ReadOnlySpan<byte> header, ReadOnlySpan<byte> payload, int length);

    [LibraryImport(Library, EntryPoint = "ofdmflexframegen_write")]
    private static partial int Write(nint generator, Complex32* samples, int count);

    [LibraryImport(Library, EntryPoint = "ofdmflexframegen_destroy")]
    private static partial void DestroyGenerator(nint generator);

    [LibraryImport(Library, EntryPoint = "ofdmflexframesync_create")]
    private static partial nint CreateSynchroniser(
        int subcarriers,
        int prefix,
        int taper,
        byte* allocation,
        delegate* unmanaged[Cdecl]<byte*, int, byte*, int, int, FrameStatistics, int*, int> callback,
        int* state);

    [LibraryImport(Library, EntryPoint = "ofdmflexframesync_execute")]
    private static partial void Execute(nint synchroniser, Complex32* samples, int count);

    [LibraryImport(Library, EntryPoint = "ofdmflexframesync_destroy")]
    private static partial void DestroySynchroniser(nint synchroniser);

    /// <summary>framesyncstats_s, which the callback takes by value.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct FrameStatistics(
        float Evm,
        float Rssi,
        float Offset,
        nint Symbols,
        int SymbolCount,
        int Modulation,
        int Bits,
        int Check,
        int InnerCode,
        int OuterCode);
}
