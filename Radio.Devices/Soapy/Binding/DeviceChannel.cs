namespace Radio.Devices.Soapy.Binding;

/// <summary>One transmit or receive channel of a board.</summary>
internal sealed unsafe class DeviceChannel(Device device, Direction direction, int index)
{
    private readonly nuint _channel = (nuint)index;

    private delegate nint* NameQuery(nint device, Direction direction, nuint channel, out nuint length);

    private delegate ValueRange* RangeQuery(nint device, Direction direction, nuint channel, out nuint length);

    public Device Device => device;

    public Direction Direction => direction;

    public int Index => index;

    public bool FullDuplex => Get(Native.GetFullDuplex, "tell its duplex") != 0;

    public string[] Antennas => ListNames(Native.ListAntennas, "list its antennas");

    public string[] GainStages => ListNames(Native.ListGains, "list its gains");

    public ValueRange GainRange => Get(Native.GetGainRange, "give its range of gain");

    public ValueRange[] FrequencyRanges => ListRanges(Native.GetFrequencyRange, "list its frequencies");

    public ValueRange[] SampleRateRanges => ListRanges(Native.GetSampleRateRange, "list its sample rates");

    public ValueRange[] BandwidthRanges => ListRanges(Native.GetBandwidthRange, "list its bandwidths");

    public double GainDb
    {
        get => Get(Native.GetGain, "give its gain");
        set => device.Checked(Native.SetGain(device.Handle, direction, _channel, value), "set its gain");
    }

    public double FrequencyHz
    {
        get => Get(Native.GetFrequency, "give its frequency");
        set => device.Checked(Native.SetFrequency(device.Handle, direction, _channel, value, null), "tune");
    }

    public double SampleRateHz
    {
        get => Get(Native.GetSampleRate, "give its sample rate");
        set => device.Checked(Native.SetSampleRate(device.Handle, direction, _channel, value), "set its sample rate");
    }

    /// <summary>The analogue filter's width; zero where the driver does not tell.</summary>
    public double BandwidthHz
    {
        get => Get(Native.GetBandwidth, "give its bandwidth");
        set => device.Checked(Native.SetBandwidth(device.Handle, direction, _channel, value), "set its bandwidth");
    }

    public ValueRange StageRange(string stage) =>
        device.Checked(
            Native.GetGainElementRange(device.Handle, direction, _channel, stage), $"give the range of {stage}");

    public double StageDb(string stage) =>
        device.Checked(Native.GetGainElement(device.Handle, direction, _channel, stage), $"give the gain of {stage}");

    public void SetStage(string stage, double gainDb) =>
        device.Checked(Native.SetGainElement(device.Handle, direction, _channel, stage, gainDb), $"set {stage}");

    public void SetAntenna(string name) =>
        device.Checked(Native.SetAntenna(device.Handle, direction, _channel, name), $"select the antenna '{name}'");

    /// <summary>A board's own gain control would change the scale of the samples without telling us.</summary>
    public void TurnOffOwnGainControl()
    {
        if (Native.HasGainMode(device.Handle, direction, _channel) != 0 && Native.LastStatus() == 0)
        {
            device.Checked(Native.SetGainMode(device.Handle, direction, _channel, 0), "turn off its gain control");
        }
    }

    private T Get<T>(Func<nint, Direction, nuint, T> query, string action) =>
        device.Checked(query(device.Handle, direction, _channel), action);

    private string[] ListNames(NameQuery query, string action) =>
        device.Checked(NativeResults.Take(query(device.Handle, direction, _channel, out nuint length), length), action);

    private ValueRange[] ListRanges(RangeQuery query, string action) =>
        device.Checked(NativeResults.Take(query(device.Handle, direction, _channel, out nuint length), length), action);
}
