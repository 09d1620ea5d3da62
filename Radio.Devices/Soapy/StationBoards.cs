using Radio.Devices.Profiles;
using Radio.Devices.Soapy.Binding;
using Radio.Theory;

namespace Radio.Devices.Soapy;

/// <summary>A station's one or two boards, open but not streaming.</summary>
internal sealed class StationBoards : IDisposable
{
    private readonly Stack<IDisposable> _opened = new();
    private readonly StationProfile _wanted;
    private readonly Station _station;

    public StationBoards(Profile profile, Station station, Action<string> warn)
    {
        _station = station;
        _wanted = profile[station];
        if (_wanted is not { Receive.Device: { } receiver, Transmit.Device: { } transmitter })
        {
            throw new BadInputException($"{profile.Source}: [{Profile.KeyOf(station)}] names no board. Give it a device.");
        }

        try
        {
            _opened.Push(new SoapyLog(warn));
            Device receiving = Own(Device.Open(receiver));
            Device sending = DeviceArguments.Parse(receiver) == DeviceArguments.Parse(transmitter) ? receiving : Own(Device.Open(transmitter));
            Receive = new Chain(new DeviceChannel(receiving, Direction.Receive, _wanted.Receive.Channel), _wanted.Receive, profile.Air, station);
            Transmit = new Chain(new DeviceChannel(sending, Direction.Transmit, _wanted.Transmit.Channel), _wanted.Transmit, profile.Air, station);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public Chain Receive { get; }

    public Chain Transmit { get; }

    public bool OneBoard => Receive.Channel.Device.Handle == Transmit.Channel.Device.Handle;

    /// <summary>One counter times both streams.</summary>
    public bool SharedClock => OneBoard && _wanted.TimeStamps && Receive.Channel.Device.HasHardwareTime;

    /// <summary>Everything in the profile that the boards say that they cannot do.</summary>
    public IReadOnlyList<string> Objections()
    {
        List<string> objections = [];
        Device board = Receive.Channel.Device;
        if (OneBoard && board.ChannelCount(Direction.Transmit) > _wanted.Transmit.Channel && !Transmit.Channel.FullDuplex)
        {
            objections.Add(
                $"The board '{board.Name}' is half duplex, and a station sends and receives at once. "
                + $"Give [{Profile.KeyOf(_station)}] two boards, as rx_device and tx_device, each with its serial number.");
        }

        return [.. objections.Concat(Receive.Objections()).Concat(Transmit.Objections()).Distinct()];
    }

    /// <summary>Sets both rates and the whole receiver. The transmitter is left untuned, at its lowest gain.</summary>
    public void PrepareToReceive()
    {
        if (Objections() is [string first, ..])
        {
            throw new BadInputException(first);
        }

        Transmit.SetLowestGain();
        Receive.SetClocks();
        Transmit.SetClocks();
        Receive.SetRate();
        Transmit.SetRate();
        Receive.Tune();
        Receive.SetGain();
        Receive.VerifyRate();
        Transmit.VerifyRate();
        Receive.VerifyFrequency();
    }

    /// <summary>Raises the transmit gain only once both frequencies have been read back: one synthesiser may serve both.</summary>
    public void PrepareToTransmit()
    {
        Transmit.Tune();
        Transmit.VerifyFrequency();
        Receive.VerifyFrequency();
        Transmit.SetGain();
    }

    /// <summary>Closes a resource with the boards, and before them.</summary>
    public T Own<T>(T resource)
        where T : IDisposable
    {
        _opened.Push(resource);
        return resource;
    }

    public void Dispose()
    {
        while (_opened.TryPop(out IDisposable? resource))
        {
            resource.Dispose();
        }
    }
}
