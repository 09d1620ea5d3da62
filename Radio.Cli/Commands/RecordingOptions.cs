using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Serialization;
using Radio.Devices.SigMF;
using Radio.Devices.Text;
using Radio.Hosting.CommandLine;
using Radio.Lab.Results;

namespace Radio.Cli.Commands;

/// <summary>The options that the commands which read recordings share, and their way of giving a result.</summary>
internal sealed class RecordingOptions
{
    private static readonly JsonSerializerOptions JsonStyle = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        WriteIndented = true,
        NewLine = "\n",
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower) },
    };

    private readonly Option<SampleFormat?> _format = SharedOptions.Parsed<SampleFormat?>(
        "--format",
        "F",
        $"How a raw file stores its samples: {SampleFormat.Choices}.",
        name => SampleFormat.Find(name)
            ?? throw new FormatException($"'{name}' is not a format. Use {SampleFormat.Choices}."));

    private readonly Option<double?> _sampleRate = SharedOptions.Parsed<double?>(
        "--sample-rate",
        "R",
        "A raw file's sample rate, such as 2e6 or \"20 MHz\".",
        rate => Quantity.Parse(rate, Unit.Hertz, "--sample-rate", 1, 1e12));

    private readonly Option<string?> _output;
    private readonly Option<bool> _json = SharedOptions.Json();

    public RecordingOptions(Command command, string written)
    {
        _output = SharedOptions.Path("--out", "DIR", $"Write result.json and {written} in this folder.");
        foreach (Option option in (Option[])[_format, _sampleRate, _output, _json])
        {
            command.Options.Add(option);
        }
    }

    public bool WantsJson(ParseResult parsed) => parsed.GetValue(_json);

    public SampleFileHints Hints(ParseResult parsed) => new(parsed.GetValue(_format), parsed.GetValue(_sampleRate));

    /// <summary>The folder for results, made and proved writable, or null if none was asked for.</summary>
    public string? PrepareFolder(ParseResult parsed, string author, params IEnumerable<string> otherFiles)
    {
        string? folder = parsed.GetValue(_output);
        if (folder is not null)
        {
            OutputFolder.RequireRoomForResult(folder, author, otherFiles);
        }

        return folder;
    }

    public void Give<T>(ParseResult parsed, T result, string summary, TextWriter console)
    {
        string text = JsonSerializer.Serialize(result, JsonStyle);
        if (parsed.GetValue(_output) is { } folder)
        {
            WholeFile.WriteText(Path.Combine(folder, ResultFile.Name), text + "\n");
        }

        console.WriteLine(WantsJson(parsed) ? text : summary);
    }
}
