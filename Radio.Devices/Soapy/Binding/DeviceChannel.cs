namespace Radio.Devices.Soapy.Binding;

/// <summary>One transmit or receive channel of a board.</summary>
internal sealed unsafe class DeviceChannel(Device device, Direction direction, int index)
{
    private readonly nuint _channel = (nuint)index;

    public Device Device => device;

    public Direction Direction => direction;

    public int Index => index;

    public bool FullDuplex => device.Checked(Native.GetFullDuplex(device.Handle, direction, _channel), "tell its duplex") != 0;

    public string[] Antennas => device.Checked(NativeResults.Take(Native.ListAntennas(device.Handle, direction, _channel, out nuint length), length), "list its antennas");

    public string[] GainStages => device.Checked(NativeResults.Take(Native.ListGains(device.Handle, direction, _channel, out nuint length), length), "list its gains");

    public ValueRange GainRange => device.Checked(Native.GetGainRange(device.Handle, direction, _channel), "give its range of gain");

    public ValueRange[] FrequencyRanges =>
        device.Checked(NativeResults.Take(Native.GetFrequencyRange(device.Handle, direction, _channel, out nuint length), length), "list its frequencies");

    public ValueRange[] SampleRateRanges =>
        device.Checked(NativeResults.Take(Native.GetSampleRateRange(device.Handle, direction, _channel, out nuint length), length), "list its sample rates");

    public ValueRange[] BandwidthRanges =>
        device.Checked(NativeResults.Take(Native.GetBandwidthRange(device.Handle, direction, _channel, out nuint length), length), "list its bandwidths");

    public double GainDb
    {
        get => device.Checked(Native.GetGain(device.Handle, direction, _channel), "give its gain");
        set => device.Checked(Native.SetGain(device.Handle, direction, _channel, value), "set its gain");
    }

    public double FrequencyHz
    {
        get => device.Checked(Native.GetFrequency(device.Handle, direction, _channel), "give its frequency");
        set => device.Checked(Native.SetFrequency(device.Handle, direction, _channel, value, null), "tune");
    }

    public double SampleRateHz
    {
        get => device.Checked(Native.GetSampleRate(device.Handle, direction, _channel), "give its sample rate");
        set => device.Checked(Native.SetSampleRate(device.Handle, direction, _channel, value), "set its sample rate");
    }

    public ValueRange StageRange(string stage) => device.Checked(Native.GetGainElementRange(device.Handle, direction, _channel, stage), $"give the range of {stage}");

    public void SetStage(string stage, double gainDb) => device.Checked(Native.SetGainElement(device.Handle, direction, _channel, stage, gainDb), $"set {stage}");

    public void SetAntenna(string name) => device.Checked(Native.SetAntenna(device.Handle, direction, _channel, name), $"select the antenna '{name}'");

    public void SetBandwidth(double hertz) => device.Checked(Native.SetBandwidth(device.Handle, direction, _channel, hertz), "set its bandwidth");

    /// <summary>A board's own gain control would change the scale of the samples without telling us.</summary>
    public void TurnOffOwnGainControl()
    {
        if (Native.HasGainMode(device.Handle, direction, _channel) != 0 && Native.LastStatus() == 0)
        {
            device.Checked(Native.SetGainMode(device.Handle, direction, _channel, 0), "turn off its gain control");
        }
    }
}
