using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using Radio.Devices;
using Radio.Devices.FrontEnd;
using Radio.Devices.Profiles;
using Radio.Devices.Soapy;
using Radio.Dsp;
using Radio.Tests.Support;
using Radio.Theory;

namespace Radio.Tests.Devices.Soapy;

/// <summary>A built-in profile, perhaps edited, on the test module's personalities.</summary>
internal sealed class PersonalityBench : IDisposable
{
    private readonly ScratchFolder _folder = new();

    /// <param name="builtIn">The profile.</param>
    /// <param name="board">More device arguments.</param>
    /// <param name="keys">Lines that replace those with the same key, or else are added to each station.</param>
    public PersonalityBench(string builtIn, string board = "", params string[] keys)
    {
        TestModule.Require();
        string text = BuiltInProfiles.Text(builtIn);
        foreach (string line in keys)
        {
            Regex old = new($"(?m)^{line.Split(' ')[0]} = .*");
            text = old.IsMatch(text) ? old.Replace(text, line) : Regex.Replace(text, @"(?m)^\[(a|b|relay)\]", $"$0\n{line}");
        }

        Profile = Profile.Parse(text.Replace("\"driver=", $"\"folder={_folder.Root},{board},driver="), builtIn);
    }

    public Profile Profile { get; }

    public List<string> Warnings { get; } = [];

    public string[] Events => File.ReadAllLines(_folder["events"]);

    public IEnumerable<string> Harms =>
        Events.Where(line => line.StartsWith("harm", StringComparison.Ordinal)).Distinct();

    public bool HasRadiated => File.ReadAllBytes(_folder["air"]).AsSpan().ContainsAnyExcept((byte)0);

    public Complex32[] Air => MemoryMarshal.Cast<byte, Complex32>(File.ReadAllBytes(_folder["air"])).ToArray();

    /// <summary>The gains that one side ("tx" or "rx") really had when its stream stopped.</summary>
    public string RealGains(string side) => Events
        .TakeWhile(line => line != $"{side} off")
        .Last(line => line.StartsWith($"{side} really ", StringComparison.Ordinal))[$"{side} really ".Length..];

    /// <summary>
    /// Opens a station's boards, receives and sends as a station does until its first samples have left, and closes
    /// them.
    /// </summary>
    public RadioCounters Run(Station station = Station.A, double? transmitGainDb = null)
    {
        using BoardRadio board = BoardRadio.OpenRaw(Profile, station, Warnings.Add);
        IRadio radio = OversamplingRadio.AtModemRate(board);
        int lead = radio.Info.LeadSamples;
        Complex32[] block = new Complex32[4096];
        radio.Write(new Complex32[lead], 0, default);
        if (transmitGainDb is { } gainDb)
        {
            radio.TransmitGain.Set(gainDb);
        }

        for (long next = 0; next < 1.5 * lead;)
        {
            RadioRead read = radio.Read(block, default);
            next = read.FirstSample + read.Count;
            Array.Fill(block, new Complex32(1, 0));
            radio.Write(block.AsSpan(0, read.Count), read.FirstSample + lead, default);
        }

        return radio.Counters;
    }

    public void Dispose() => _folder.Dispose();
}
