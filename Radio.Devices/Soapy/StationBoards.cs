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
    private readonly Duplex _duplex;

    public StationBoards(Profile profile, Station station, Action<string> warn)
    {
        _station = station;
        _duplex = profile.Air.Duplex;
        _wanted = profile[station];
        if (_wanted is not { Receive.Device: { } receiver, Transmit.Device: { } transmitter })
        {
            throw new BadInputException(
                $"{profile.Source}: [{Profile.KeyOf(station)}] names no board. Give it a device.");
        }

        try
        {
            _opened.Push(new SoapyLog(warn));
            bool sameName = DeviceArguments.Parse(receiver) == DeviceArguments.Parse(transmitter);
            Device receiving = Own(BoardOpener.Open(receiver));
            Device sending = sameName ? receiving : Own(BoardOpener.Open(transmitter));
            Receive = NewChain(receiving, Direction.Receive, _wanted.Receive);
            Transmit = NewChain(sending, Direction.Transmit, _wanted.Transmit);
        }
        catch
        {
            Dispose();
            throw;
        }

        Chain NewChain(Device board, Direction direction, ChainProfile wanted) =>
            new(new DeviceChannel(board, direction, wanted.Channel), wanted, profile.Air, station);
    }

    public Chain Receive { get; }

    public Chain Transmit { get; }

    public bool OneBoard => Receive.Channel.Device.Handle == Transmit.Channel.Device.Handle;

    /// <summary>One counter times both streams.</summary>
    public bool SharedClock => OneBoard && _wanted.TimeStamps && Receive.Channel.Device.HasHardwareTime;

    /// <summary>The profile puts the receiver on the port that the transmitter uses, or may use by default.</summary>
    public bool ShareOnePort => OneBoard && _wanted.Receive.Antenna is { } port
        && (_wanted.Transmit.Antenna is { } sending ? port == sending : Transmit.Channel.Antennas.Contains(port));

    /// <summary>Everything in the profile that the boards say that they cannot do.</summary>
    public IReadOnlyList<string> Objections()
    {
        List<string> objections = [];
        Device board = Receive.Channel.Device;
        bool oneStreamOnly =
            OneBoard && board.ChannelCount(Direction.Transmit) > _wanted.Transmit.Channel
            && !Transmit.Channel.FullDuplex;
        if (_duplex == Duplex.Half && !SharedClock)
        {
            objections.Add($"The board '{board.Name}' has no time stamps. {HalfDuplexNeeds.TimeStamps}");
        }
        else if (_duplex == Duplex.Half && oneStreamOnly)
        {
            objections.Add(
                $"The driver of the board '{board.Name}' runs only one stream at a time. " +
                "In half duplex too, a station queues timed bursts while it receives. " +
                "Use a board that keeps both streams open.");
        }
        else if (oneStreamOnly)
        {
            objections.Add(
                $"The board '{board.Name}' is half duplex, and a station sends and receives at once. "
                + $"Give [{Profile.KeyOf(_station)}] two boards, as rx_device and tx_device, each with its serial number.");
        }

        objections.AddRange(new ChainLimits(Receive).Objections());
        objections.AddRange(new ChainLimits(Transmit).Objections());
        return [.. objections.Distinct()];
    }

    /// <summary>The analogue filters that cut into the signal. Ask once they have been set.</summary>
    public IEnumerable<string> FilterObjections() =>
        new[] { Receive.FilterObjection(), Transmit.FilterObjection() }.OfType<string>();

    /// <summary>
    /// Sets both rates, both filters and the whole receiver. The transmitter is left untuned, at its lowest gain.
    /// </summary>
    public void PrepareToReceive()
    {
        if (Objections() is [string first, ..])
        {
            throw new BadInputException(first);
        }

        Chain[] both = [Receive, Transmit];
        Transmit.Gain.SetLowest();
        Array.ForEach(both, chain => chain.SetClocks());
        Array.ForEach(both, chain => chain.SetRate());
        Array.ForEach(both, chain => chain.VerifyRate());
        Array.ForEach(both, chain => chain.VerifyReference());
        Receive.Tune();
        Array.ForEach(both, chain => chain.SetFilter());
        Receive.SetGain();
        Receive.VerifyFrequency();
    }

    /// <summary>
    /// Raises the transmit gain only once both frequencies have been read back: one synthesiser may serve both.
    /// </summary>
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
