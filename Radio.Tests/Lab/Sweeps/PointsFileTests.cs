using System.Text;
using Radio.Devices;
using Radio.Lab.Sweeps.Points;
using Radio.Tests.Support;
using Radio.Theory;

namespace Radio.Tests.Lab.Sweeps;

public class PointsFileTests
{
    private const string Clean = "h1,h2,h3,h4,label\n30,15.5,20,30,Zürich\n-3,5,5,5,\n";

    private static readonly SweepPoint[] Points =
        [new(new Gains(30, 15.5, 20, 30), "Zürich"), new(new Gains(-3, 5, 5, 5))];

    [Theory]
    [InlineData(Clean)]
    [InlineData("H1;H2;H3;H4;Label\r\n30;15,5;20;30;Zürich\r\n-3;5;5;5;\r\n;;;;\r\n")]
    [InlineData("Gains h1, h2, h3 and h4 on the roof,,,,\n,,,,\n h1 (dB), |h2| [dB],h3_db,H 4,name\n\n30,\"15,5\",20,30,\"Zürich\"\n\u22123 dB,5,5,5")]
    [InlineData(
        "sep=;\rlabel;h4;h3;h2;h1;other\rZürich;30;20;15.5;30;x\r# a comment\rlabel;h4;h3;h2;h1;other\r;5;5;5;-3\r")]
    [InlineData("h1\th2\th3\th4\th5\th6\tnote\n30\t15,5\t20\t30\t\t\tZürich\n-3\t5\t5\t5\n")]
    [InlineData("h1  h2   h3 h4 label\n30  15.5 20 30 Zürich\n-3  5    5  5\n")]
    public void ReadsAsSpreadsheetsSaveInAnyEncoding(string text)
    {
        foreach (Encoding encoding in new[] { Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode })
        {
            Assert.Equal(Points, Read(encoding.GetBytes(text)));
            Assert.Equal(Points, Read([.. encoding.GetPreamble(), .. encoding.GetBytes(text)]));
        }
    }

    [Fact]
    public void ALegacyCodePageIsReadWithAWarning()
    {
        List<string> warnings = [];
        Assert.Equal(
            Points, PointsFile.Read(new MemoryStream(Encoding.Latin1.GetBytes(Clean)), "points.csv", warnings.Add));
        Assert.Contains("line 2", Assert.Single(warnings));
    }

    [Fact]
    public void LabelsAndDirectLinksSurviveLoading()
    {
        using ScratchFolder folder = new();
        File.WriteAllText(
            folder["points.csv"],
            "label,h1,h2,h3,h4,h5,h6\n\"a, \"\"b\"\"\nc\",1,2,3,4,5,6\n#2 is 5\" long,1,2,3,4,,\n");
        using PointSet set = PointsFile.Load(folder["points.csv"], Assert.Fail);
        SweepPoint[] expected =
            [new(new Gains(1, 2, 3, 4, 5, 6), "a, \"b\"\nc"), new(new Gains(1, 2, 3, 4), "#2 is 5\" long")];
        Assert.Equal(expected, set.Points);
        Assert.Equal(expected, set.Points);
    }

    [Theory]
    [InlineData("", "line 1: there is no header")]
    [InlineData("1,2,3,4\n", "line 1: there is no header")]
    [InlineData("Title\nh1,h2,h4\n1,2,3\n", "line 2: the header has no column h3")]
    [InlineData("h1,h2,h3,h4,h5\n", "line 1: the header has no column h6")]
    [InlineData("h1,h2,h3,h4,H1\n", "line 1: the header has two columns h1")]
    [InlineData("h1,h2,h3,h4\r\n1,2,3,4\r\n\r\n1,2,x,4\r\n", "line 4: h3 is 'x'")]
    [InlineData("h1,h2,h3,h4\n#N/A,2,3,4\n", "line 2: h1 is '#N/A'")]
    [InlineData("h1,h2,h3,h4\n1,2,3\n", "line 2: h4 is empty")]
    [InlineData("h1,h2,h3,h4\n1,5,2,3,4\n", "line 2: it has 5 fields")]
    [InlineData("h1,h2,h3,h4\n1,2,3,400\n", "line 2: h4 is 400 dB")]
    [InlineData("h1,h2,h3,h4,h5,h6\n1,2,3,4,5,\n", "line 2: h6 is empty")]
    [InlineData("h1,h2,h3,h4,label\n1,2,3,4,\"open\n1,2,3,4,x\n", "line 2: a quote is opened")]
    [InlineData("PK\u0003\u0004\0\0", "line 1: this is not text")]
    public void ErrorsNameTheLineAndTheCause(string text, string message)
    {
        var refusal = Assert.Throws<BadInputException>(() => Read(Encoding.UTF8.GetBytes(text)));
        Assert.StartsWith($"points.csv, {message}", refusal.Message);
    }

    [Fact]
    public void SizeLimitsAreKept()
    {
        using ScratchFolder folder = new();
        File.WriteAllLines(
            folder["many.csv"], Enumerable.Repeat("1,2,3,4", PointSet.MostPoints + 1).Prepend("h1,h2,h3,h4"));
        var refusal = Assert.Throws<BadInputException>(() => PointsFile.Load(folder["many.csv"], Assert.Fail));
        Assert.Contains("over a million", refusal.Message);
        var tooLong = Assert.Throws<BadInputException>(() => Read(Encoding.UTF8.GetBytes(new string('7', 100_000))));
        Assert.Contains("longer than", tooLong.Message);
    }

    [Fact]
    public void DamagedFilesAreReadOrRefused()
    {
        Random random = new(1);
        byte[] troublesome = [.. "\",;\t\n\r -#"u8, 0, 0xFF, 0xFE, 0xC3];
        int refused = 0;
        for (int trial = 0; trial < 1000; trial++)
        {
            byte[] bytes = Encoding.UTF8.GetBytes(Clean);
            for (int hits = random.Next(1, 4); hits > 0; hits--)
            {
                bytes[random.Next(bytes.Length)] = trial % 2 == 0 ? troublesome[random.Next(
                    troublesome.Length)] : (byte)random.Next(256);
            }

            if (Record.Exception(
                () => PointsFile.Read(new MemoryStream(bytes), "points.csv", _ => { }).ToArray()) is Exception error)
            {
                Assert.Contains(", line ", Assert.IsType<BadInputException>(error).Message);
                refused++;
            }
        }

        Assert.InRange(refused, 300, 999);
    }

    private static SweepPoint[] Read(byte[] bytes) =>
        [.. PointsFile.Read(new MemoryStream(bytes), "points.csv", Assert.Fail)];
}
