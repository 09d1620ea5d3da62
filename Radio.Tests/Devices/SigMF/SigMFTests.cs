using System.Text;
using System.Text.Json.Nodes;
using Radio.Devices;
using Radio.Devices.SigMF;
using Radio.Dsp;
using Radio.Hosting.Recording;
using Radio.Tests.Support;
using Radio.Theory;

namespace Radio.Tests.Devices.SigMF;

public sealed class SigMFTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    private string Stem => _folder["x"];

    private string Meta => Stem + ".sigmf-meta";

    private string Data => Stem + ".sigmf-data";

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("cf32_le", "0000003F000080BF", 0.5, -1)]
    [InlineData("ci16_le", "00400080", 0.5, -1)]
    [InlineData("ci8", "4080", 0.5, -1)]
    [InlineData("cu8", "FF00", 127.5 / 128, -127.5 / 128)]
    public void ReadsEachDatatypeWithMetadataAndRaw(string datatype, string hex, double re, double im)
    {
        string json = $$"""{"global": {"core:datatype": "{{datatype}}", "core:sample_rate": 2e6}, "captures": []}""";
        WriteForeign(json, Convert.FromHexString(hex));
        File.Copy(Data, _folder["raw.bin"]);
        using var described = SampleFile.Open(Stem);
        using var raw = SampleFile.Open(_folder["raw.bin"], new(SampleFormat.Find(datatype), 2e6));

        Assert.All([described, raw], file =>
        {
            Assert.Equal([new((float)re, (float)im)], ReadAll(file));
            Assert.Equal(2e6, file.Metadata.SampleRateHz);
        });
    }

    [Fact]
    public void FollowsAnotherToolsOffsetsGapsAndHeader()
    {
        File.WriteAllBytes(_folder["dump.iq"], [9, 9, 9, 1, 0, 2, 0, 3, 0, 9]);
        File.WriteAllText(Meta, """
            {"global": {"core:datatype": "ci8", "core:offset": 100,
                        "core:dataset": "dump.iq", "core:trailing_bytes": 1},
             "captures": [{"core:sample_start": 100, "core:global_index": 5000, "core:header_bytes": 3},
                          {"core:sample_start": 101}, {"core:sample_start": 102, "core:global_index": 5004}]}
            """, Encoding.Unicode);
        using var file = SampleFile.Open(Meta);
        var stream = new Complex32[6];
        file.ReadStream(0, stream);

        Assert.Equal([1, 2, 0, 0, 3, 0], stream.Select(sample => 128 * sample.Re));
    }

    [Theory]
    [InlineData("""{"global": {"core:datatype": "rf64_be"}}""", 8, "datatype 'rf64_be'")]
    [InlineData("""{"global": {"core:datatype": "cf32_le"}}""", 13, "truncated")]
    [InlineData("""{"global": {"core:datatype": "cf32_le"}}""", 0, "no samples")]
    [InlineData("""{"global": {"core:datatype": "ci8", "core:num_channels": 2}}""", 8, "several channels")]
    [InlineData("""{"global": {"core:datatype": "ci8", "core:sample_rate": -1}}""", 8, "core:sample_rate")]
    [InlineData("""{"global": {"core:datatype": "ci8", "core:dataset": "../other"}}""", 8, "same folder")]
    [InlineData("""
        {"global": {"core:datatype": "ci8", "core:extensions": [{"name": "relaysdr", "version": "2.0.0"}]}}
        """, 8, "newer")]
    [InlineData("""
        {"global": {"core:datatype": "ci8"}, "captures": [{"core:sample_start": 2}, {"core:sample_start": 1}]}
        """, 8, "goes back")]
    [InlineData("""{"global": {"core:datatype": """, 8, "not valid JSON")]
    [InlineData("[]", 8, "global")]
    [InlineData(null, 8, "metadata")]
    public void NamesWhatIsWrong(string? metadata, int dataBytes, string cause)
    {
        WriteForeign(metadata, new byte[dataBytes]);

        Assert.Contains(cause, RefusalOf(Data), StringComparison.Ordinal);
    }

    [Fact]
    public void RefusesOversizedMetadataAndSamplesThatAreNotNumbers()
    {
        WriteForeign(null, [0, 0, 0xC0, 0x7F, 0, 0, 0, 0]);
        using (var raw = SampleFile.Open(Data, new(SampleFormat.Float32)))
        {
            Assert.Throws<BadInputException>(() => ReadAll(raw));
        }

        using (FileStream huge = File.Create(Meta))
        {
            huge.SetLength(SigMFNames.MostMetaBytes + 1L);
        }

        Assert.DoesNotContain("JSON", RefusalOf(Meta), StringComparison.Ordinal);
    }

    [Fact]
    public void WritesGapsAsCapturesAndFramesAsSortedAnnotations()
    {
        using (SigMFWriter writer = NewWriter())
        {
            writer.AnnotateFrame(205, 4, 8, "later");
            writer.Write(Ramp(0, 10), 100);
            writer.Write(Ramp(10, 10), 110);
            writer.Write(Ramp(20, 10), 200);
            writer.Write(Ramp(30, 10), 210, GapKind.Unknown);
            writer.AnnotateFrame(115, 50, 7, "cut by \"the\" gap");
            writer.AnnotateFrame(150, 4, 9, "in the gap");
            writer.Complete();
        }

        JsonNode written = JsonNode.Parse(File.ReadAllText(Meta));
        AssertJson("""
            [{"core:sample_start": 0, "core:global_index": 100, "core:frequency": 915000000},
             {"core:sample_start": 20, "core:global_index": 200, "core:frequency": 915000000},
             {"core:sample_start": 30, "core:global_index": 210, "core:frequency": 915000000,
              "relaysdr:gap": "unknown"}]
            """, written["captures"]);
        AssertJson("""
            [{"core:sample_start": 15, "core:sample_count": 5, "core:label": "cut by \"the\" gap", "relaysdr:frame": 7},
             {"core:sample_start": 25, "core:sample_count": 4, "core:label": "later", "relaysdr:frame": 8}]
            """, written["annotations"]);
        using var file = SampleFile.Open(Meta);
        Assert.Equal([new(0, 100), new(20, 200), new(30, 210, GapKind.Unknown)], file.Metadata.Captures);
        Assert.Equal(Ramp(0, 40), ReadAll(file));
        Assert.Null(file.Warning);
    }

    [Fact]
    public void MetadataIsValidAfterEveryWriteSoACrashLeavesARecordingThatOpens()
    {
        using SigMFWriter writer = NewWriter();
        for (int i = 0; i < 100; i++)
        {
            writer.Write(Ramp(5 * i, 5), 10 * i);
            writer.AnnotateFrame(10 * i, 5, i, "idle");
            Assert.Equal(i + 1, JsonNode.Parse(ReadShared(Meta))["captures"].AsArray().Count);
        }

        Truncate((497 * 8) + 3);
        using var file = SampleFile.Open(Stem);
        Assert.Equal(Ramp(0, 497), ReadAll(file));
        Assert.Equal(992, file.StreamEnd);
        Assert.Contains("cut short", file.Warning, StringComparison.Ordinal);
        Assert.InRange(JsonNode.Parse(ReadShared(Meta))["annotations"].AsArray().Count, 80, 100);
    }

    [Fact]
    public void AClosedRecordingThatHasLostSamplesIsRefused()
    {
        using (SigMFWriter writer = NewWriter())
        {
            writer.Write(Ramp(0, 100), 0);
            writer.Complete();
        }

        Truncate(50 * 8);

        Assert.Contains("50 of the 100", RefusalOf(Stem), StringComparison.Ordinal);
    }

    [Fact]
    public void DamagedMetadataIsReadOrRefused()
    {
        using (SigMFWriter writer = NewWriter())
        {
            writer.Write(Ramp(0, 10), 3);
            writer.Write(Ramp(0, 10), 30, GapKind.Unrecorded);
            writer.Complete();
        }

        string clean = JsonNode.Parse(File.ReadAllText(Meta)).ToJsonString();
        string[] values =
        [
            "null", "-1", "1e999", "0.5", "4611686018427387903", "99999999999999999999",
            "[]", "{}", "[1]", "true", "\"\"", "\"\\ud800\"", "\"a, relay\"", "15",
        ];
        var spots = System.Text.RegularExpressions.Regex.Matches(clean, "(?<=\":)(\"[^\"]*\"|[\\w.]+)");
        Random random = new(1);
        int refused = 0;
        for (int trial = 0; trial < 600; trial++)
        {
            var spot = spots[random.Next(spots.Count)];
            string value = values[random.Next(values.Length)];
            byte[] damaged = Encoding.UTF8.GetBytes(clean.Remove(spot.Index, spot.Length).Insert(spot.Index, value));
            damaged[random.Next(damaged.Length)] ^= (byte)(trial % 3 == 0 ? random.Next(256) : 0);
            File.WriteAllBytes(Meta, damaged);
            try
            {
                using var file = SampleFile.Open(Meta);
                RecordedStation.From(file);
                file.ReadStream(0, new Complex32[64]);
                Assert.Equal(file.SampleCount, Enumerable.Range(0, file.Metadata.Captures.Count).Sum(file.LengthOf));
            }
            catch (BadInputException)
            {
                refused++;
            }
        }

        Assert.InRange(refused, 120, 560);
    }

    private static string RefusalOf(string path) =>
        Assert.Throws<BadInputException>(() => SampleFile.Open(path)).Message;

    private static Complex32[] Ramp(int first, int count) =>
        [.. Enumerable.Range(first, count).Select(n => new Complex32(n, -n))];

    private static Complex32[] ReadAll(SampleFile file)
    {
        var samples = new Complex32[file.SampleCount];
        file.Read(0, samples);
        return samples;
    }

    private static void AssertJson(string expected, JsonNode actual) =>
        Assert.Equal(JsonNode.Parse(expected).ToJsonString(), actual.ToJsonString());

    private static FileStream OpenShared(string path, FileMode mode) =>
        new(path, mode, FileAccess.ReadWrite, FileShare.ReadWrite, bufferSize: 0);

    private static string ReadShared(string path)
    {
        using StreamReader reader = new(OpenShared(path, FileMode.Open));
        return reader.ReadToEnd();
    }

    private SigMFWriter NewWriter()
    {
        RecordedStation station = new(Station.B) { SendSeconds = 1, Radio = new(2e6, false, true, false, 1000) };
        return new(Stem, new("A test.", 2e6, 915e6, station.ToJson()), path => OpenShared(path, FileMode.Create));
    }

    private void Truncate(long bytes)
    {
        using FileStream data = OpenShared(Data, FileMode.Open);
        data.SetLength(bytes);
    }

    private void WriteForeign(string metadata, byte[] data)
    {
        File.WriteAllBytes(Data, data);
        if (metadata is not null)
        {
            File.WriteAllText(Meta, metadata);
        }
    }
}
