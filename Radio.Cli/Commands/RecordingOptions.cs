using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Serialization;
using Radio.Devices;
using Radio.Devices.SigMF;
using Radio.Devices.Text;
using Radio.Lab.Results;
using Radio.Link.Hosting.Files;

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

    private readonly Option<string> _format = new("--format") { HelpName = "F", Description = $"How a raw file stores its samples: {SampleFormat.Choices}." };
    private readonly Option<string> _sampleRate = new("--sample-rate") { HelpName = "R", Description = "A raw file's sample rate, such as 2e6 or \"20 MHz\"." };
    private readonly Option<string> _output = new("--out") { HelpName = "DIR" };
    private readonly Option<bool> _json = new("--json") { Description = "Print the result as one JSON object." };

    public RecordingOptions(Command command, string written)
    {
        _output.Description = $"Write result.json and {written} in this folder.";
        foreach (Option option in (Option[])[_format, _sampleRate, _output, _json])
        {
            command.Options.Add(option);
        }
    }

    public bool WantsJson(ParseResult parsed) => parsed.GetValue(_json);

    public SampleFileHints Hints(ParseResult parsed) => new(
        parsed.GetValue(_format) is { } name ? SampleFormat.Find(name) ?? throw new BadInputException($"--format: '{name}' is not known. Use {SampleFormat.Choices}.") : null,
        parsed.GetValue(_sampleRate) is { } rate ? Quantity.Parse(rate, Unit.Hertz, _sampleRate.Name, 1, 1e12) : null);

    /// <summary>The folder for results, made and proved writable, or null if none was asked for.</summary>
    public string? PrepareFolder(ParseResult parsed)
    {
        string? folder = parsed.GetValue(_output);
        if (folder is not null)
        {
            FileChecks.RequireWritableFolder(folder, _output.Name);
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
