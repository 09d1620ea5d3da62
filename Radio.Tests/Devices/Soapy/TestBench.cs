using System.Runtime.InteropServices;
using Radio.Devices;
using Radio.Devices.Profiles;
using Radio.Devices.Soapy;
using Radio.Devices.Soapy.Binding;
using Radio.Dsp;
using Radio.Loopback.Physics;
using Radio.Tests.Support;
using Radio.Theory;

namespace Radio.Tests.Devices.Soapy;

/// <summary>
/// Node A on a test board at 1 MS/s, driven as a station drives it, with a view of what the board did.
/// </summary>
internal sealed class TestBench : IDisposable
{
    public const int Lead = 20_000;

    /// <summary>The profile's tx_level of -20 dBFS.</summary>
    public const float Level = 0.1f;

    private readonly ScratchFolder _folder;
    private BoardRadio _radio;
    private long _written;

    public TestBench(
        string board = "", string keys = "lead_ms = 20", string air = "sample_rate = 1e6", string transmitBoard = null)
    {
        TestModule.Require();
        _folder = new ScratchFolder();
        string Device(string key, string arguments) =>
            $"{key} = 'driver=testboard,folder={_folder.Root},{arguments}'\n";
        string devices = transmitBoard is null
            ? Device("device", board)
            : Device("rx_device", board) + Device("tx_device", transmitBoard);
        string gain = keys.Contains("tx_gain", StringComparison.Ordinal) ? "" : "tx_gain = 30";
        string nodeA = $"{devices}tx_level = -20\n{gain}\n{keys}";
        ProfileText =
            $"[air]\nuplink = 915e6\ndownlink = 2450e6\n{air}\n[a]\n{nodeA}\n[b]\n{devices}[relay]\n{devices}";
    }

    public string ProfileText { get; }

    public Profile Profile => Profile.Parse(ProfileText, "test.toml");

    public List<string> Warnings { get; } = [];

    public BoardRadio Radio => _radio ??= BoardRadio.OpenRaw(Profile, Station.A, Warnings.Add);

    /// <summary>Each read, with the board's own count for its first sample.</summary>
    public List<(RadioRead Read, long TrueSample)> Reads { get; } = [];

    public string[] Events => File.Exists(_folder["events"]) ? File.ReadAllLines(_folder["events"]) : [];

    public IEnumerable<string> TransmitEvents => Events.Where(line => line.StartsWith("tx", StringComparison.Ordinal));

    public Complex32[] Air => MemoryMarshal.Cast<byte, Complex32>(File.ReadAllBytes(_folder["air"])).ToArray();

    /// <summary>
    /// For each sample that the station sent and that left: its number, and how much later than that it left.
    /// </summary>
    public List<(long Sample, long Delay)> Sent =>
    [
        .. from sent in Air.Index()
           where sent.Item != default
           let number = Number(sent.Item, Level / 1000)
           select (number, sent.Index - number),
    ];

    /// <summary>Reads up to a sample, keeping its writes a lead ahead unless it is told to stall.</summary>
    public void Run(long untilSample, bool writes = true)
    {
        if (_written == 0)
        {
            _written = Radio.Info.LeadSamples;
            Radio.Write(new Complex32[_written], 0, default);
        }

        Complex32[] block = new Complex32[4096];
        for (long next = 0; next < untilSample;)
        {
            RadioRead read = Radio.Read(block, default);
            Reads.Add((read, Number(block[0], 1f / 1024)));
            next = read.FirstSample + read.Count;
            if (writes)
            {
                int count = (int)(next + Radio.Info.LeadSamples - _written);
                Radio.Write([.. Enumerable.Range((int)_written, count).Select(Numbered)], _written, default);
                _written += count;
            }
        }
    }

    public void Dispose()
    {
        _radio?.Dispose();
        _folder.Dispose();
    }

    /// <summary>A sample that holds its own number: I counts thousands and Q units.</summary>
    private static Complex32 Numbered(int n) => new(n / 1000 / 1000f, n % 1000 / 1000f);

    private static long Number(Complex32 sample, float step) =>
        (1000 * (long)Math.Round(sample.Re / step)) + (long)Math.Round(sample.Im / step);
}
