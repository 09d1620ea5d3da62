using System.Text;
using Radio.Devices;
using Radio.Devices.Text;
using Radio.Tests.Support;

namespace Radio.Tests.Devices.Text;

public class TextTests
{
    [Theory]
    [InlineData("utf-8", false, "\n")]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16", false, "\r\n")]
    [InlineData("utf-16BE", true, "\n")]
    [InlineData("utf-16BE", false, "\n")]
    [InlineData("utf-32", true, "\n")]
    [InlineData("latin1", false, "\r")]
    public void EveryWayOfSavingReadsAlike(string encodingName, bool mark, string lineEnd)
    {
        const string Text = "# Büro, 5 µs\nuplink = 915e6\n";
        var encoding = Encoding.GetEncoding(encodingName);
        byte[] saved = [.. mark ? encoding.Preamble : [], .. encoding.GetBytes(Text.Replace("\n", lineEnd))];

        Assert.Equal(Text, UserText.Decode(saved));
    }

    [Theory]
    [InlineData("large", "limit of 100 bytes")]
    [InlineData("binary", "not a text file")]
    [InlineData("absent", "does not exist")]
    [InlineData(".", "is a folder")]
    public void RefusesWhatIsNotASmallTextFile(string name, string expected)
    {
        using ScratchFolder folder = new();
        File.WriteAllText(folder["large"], new string('x', 101));
        File.WriteAllBytes(folder["binary"], new byte[40]);

        var refusal = Assert.Throws<BadInputException>(() => UserText.Read(folder[name], 100, "profile"));
        Assert.Contains(expected, refusal.Message);
    }

    [Theory]
    [InlineData("2e6", 2e6)]
    [InlineData("2 MS/s", 2e6)]
    [InlineData(" 2Msps ", 2e6)]
    [InlineData("2_000_000", 2e6)]
    [InlineData("500k", 5e5)]
    [InlineData("915\u00A0mhz", 915e6)]
    [InlineData("2.45GHz", 2_450_000_000)]
    [InlineData("1.001 GHz", 1_001_000_000)]
    [InlineData("2,45 GHz", null)]
    [InlineData("2 dB", null)]
    [InlineData("2 ms", null)]
    [InlineData("1e999", null)]
    [InlineData("NaN", null)]
    [InlineData("", null)]
    public void ReadsFrequenciesExactlyOrNotAtAll(string text, object? expected)
    {
        double? read = Quantity.TryParse(text, Unit.Hertz, out double value) ? value : null;

        Assert.Equal(expected is null ? null : Convert.ToDouble(expected, null), read);
    }
}
