using System.Text.Json.Nodes;
using Radio.Dsp;
using Radio.Lab.Results;
using Radio.Tests.Support;

namespace Radio.Tests.Compatibility;

/// <summary>Files as earlier releases wrote them. They are never made again: a new format gets a new folder.</summary>
[Collection(RealTime.Name)]
public class StoredFormatTests
{
    private static readonly string Format1 =
        Path.Combine(SharedFiles.ProjectRoot, "Radio.Tests", "Compatibility", "format-1");

    [Fact]
    public void AResultKeepsEveryField()
    {
        string path = Path.Combine(Format1, "run", "result.json");
        AssertHolds(JsonNode.Parse(File.ReadAllText(path)), JsonNode.Parse(ResultFile.ToJson(ResultFile.Read(path))));
    }

    [Fact]
    public void ASweepReportsToTheSameColumns()
    {
        using ScratchFolder folder = new();
        using ToolProcess tool = new("report", Path.Combine(Format1, "sweep"), "--out", folder.Root);
        tool.Exit(0);
        Assert.Empty(Cells(Path.Combine(Format1, "sweep", "results.csv")).Except(Cells(folder["results.csv"])));
    }

    private static IEnumerable<(string Column, string Value)> Cells(string path)
    {
        string[] lines = File.ReadAllLines(path);
        return lines[0].Split(',').Zip(lines[1].Split(','));
    }

    private static void AssertHolds(JsonNode stored, JsonNode now)
    {
        if (stored is JsonObject fields)
        {
            Assert.All(fields, field => Assert.True(now.AsObject().ContainsKey(field.Key), field.Key));
            Assert.All(fields, field => AssertHolds(field.Value, now[field.Key]));
        }
        else
        {
            Assert.True(JsonNode.DeepEquals(stored, now), $"{stored?.GetPath()}: {stored} became {now}");
        }
    }
}
