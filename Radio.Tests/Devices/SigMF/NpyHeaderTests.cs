using System.Runtime.InteropServices;
using System.Text;
using Radio.Devices;
using Radio.Devices.SigMF;
using Radio.Dsp;
using Radio.Tests.Support;

namespace Radio.Tests.Devices.SigMF;

public sealed class NpyHeaderTests : IDisposable
{
    private static readonly float[] Singles = [1, -2, 0.5f, 4];
    private static readonly double[] Doubles = [1, -2, 0.5, 4];

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void ComplexVectorsAndRawDoublesReadAlike()
    {
        byte[] doubles = MemoryMarshal.AsBytes<double>(Doubles).ToArray();
        File.WriteAllBytes(_folder["single.npy"], [.. Header("<c8", "2,"), .. MemoryMarshal.AsBytes<float>(Singles)]);
        File.WriteAllBytes(_folder["double.npy"], [.. Header("<c16", "2, 1"), .. doubles]);
        File.WriteAllBytes(_folder["raw.cf64"], doubles);
        foreach (string path in Directory.GetFiles(_folder.Root))
        {
            using var file = SampleFile.Open(path, new SampleFileHints(UsualFormat: SampleFormat.Float32));
            var samples = new Complex32[file.SampleCount];
            file.Read(0, samples);
            Assert.Equal([new Complex32(1, -2), new Complex32(0.5f, 4)], samples);
        }
    }

    [Theory]
    [InlineData("<f8", "4,")]
    [InlineData("<c8", "2, 2")]
    public void OtherArraysAreRefusedWithTheirTypeAndShape(string type, string shape)
    {
        File.WriteAllBytes(_folder["other.npy"], [.. Header(type, shape), .. new byte[32]]);
        var refusal = Assert.Throws<BadInputException>(() => SampleFile.Open(_folder["other.npy"]));
        Assert.Contains($"'{type}' and shape ({shape})", refusal.Message);
    }

    // Version 1.0, padded to 128 bytes as numpy.save pads it.
    private static byte[] Header(string type, string shape)
    {
        string text = $"{{'descr': '{type}', 'fortran_order': False, 'shape': ({shape}), }}".PadRight(117) + "\n";
        return [0x93, .. "NUMPY"u8, 1, 0, (byte)text.Length, 0, .. Encoding.ASCII.GetBytes(text)];
    }
}
