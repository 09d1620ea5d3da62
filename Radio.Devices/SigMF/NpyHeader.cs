using System.Buffers.Binary;
using System.Text;
using System.Text.RegularExpressions;
using Radio.Devices.Text;

namespace Radio.Devices.SigMF;

/// <summary>The header of a NumPy .npy file: a signature, a version, a length, and a Python dictionary.</summary>
internal static partial class NpyHeader
{
    private const int MostBytes = 4096;
    private const int VersionOffset = 6;
    private const int LengthOffset = 8;
    private const string Cure = "Save one complex vector: numpy.save(path, x.astype(numpy.complex64).ravel()).";

    private static ReadOnlySpan<byte> Signature => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    /// <summary>How the file holds its samples, or null if it is not a .npy file.</summary>
    public static SigMFMetadata? Read(string path)
    {
        ReadOnlySpan<byte> start = StartOf(path);
        if (start.Length < LengthOffset + sizeof(uint) || !start.StartsWith(Signature))
        {
            return null;
        }

        bool shortLength = start[VersionOffset] == 1;
        int textOffset = LengthOffset + (shortLength ? sizeof(ushort) : sizeof(uint));
        long textBytes = shortLength
            ? BinaryPrimitives.ReadUInt16LittleEndian(start[LengthOffset..])
            : BinaryPrimitives.ReadUInt32LittleEndian(start[LengthOffset..]);
        if (textOffset + textBytes > start.Length)
        {
            throw new BadInputException($"{path} has a damaged NumPy header. {Cure}");
        }

        string dictionary = Encoding.Latin1.GetString(start.Slice(textOffset, (int)textBytes));
        return new SigMFMetadata { Format = FormatIn(dictionary, path), OtherBytes = (textOffset + textBytes, 0) };
    }

    private static SampleFormat FormatIn(string dictionary, string path)
    {
        string type = TypeEntry().Match(dictionary).Groups[1].Value;
        string shape = ShapeEntry().Match(dictionary).Groups[1].Value;
        string[] lengths = shape.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        bool isVector = lengths.Count(length => length != "1") <= 1;
        return (type, isVector) switch
        {
            ("<c8", true) => SampleFormat.Float32,
            ("<c16", true) => SampleFormat.Float64,
            _ => throw new BadInputException(
                $"{path} holds an array of type '{Spelling.Excerpt(type)}' and shape ({Spelling.Excerpt(shape)}). " +
                $"{Cure}"),
        };
    }

    private static byte[] StartOf(string path)
    {
        try
        {
            // A pipe has no length, and opening it could wait for ever.
            FileInfo file = new(path);
            long length = (file.ResolveLinkTarget(returnFinalTarget: true) as FileInfo ?? file).Length;
            byte[] start = new byte[Math.Min(length, MostBytes)];
            if (start.Length > 0)
            {
                using FileStream stream = new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
                stream.ReadExactly(start);
            }

            return start;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Opening the samples fails in the same way, and says why.
            return [];
        }
    }

    [GeneratedRegex(@"'descr':\s*'([^']*)'")]
    private static partial Regex TypeEntry();

    [GeneratedRegex(@"'shape':\s*\(([^)]*)\)")]
    private static partial Regex ShapeEntry();
}
