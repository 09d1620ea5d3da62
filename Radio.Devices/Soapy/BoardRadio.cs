using System.Runtime.InteropServices;
using Radio.Devices.FrontEnd;
using Radio.Devices.Profiles;
using Radio.Devices.Soapy.Binding;
using Radio.Devices.Soapy.Streaming;
using Radio.Dsp;
using Radio.Theory;

namespace Radio.Devices.Soapy;

/// <summary>A station's boards as a radio. Neither stream starts before the station is ready for it.</summary>
internal sealed class BoardRadio : IRadio, IReceiveGain
{
    /// <summary>How long a desktop system may keep a thread waiting.</summary>
    private const double SchedulingMarginSeconds = 0.07;
    private const int ShortestLeadSamples = 16_384;
    private const double GainSettleSeconds = 0.005;

    private readonly StationBoards _boards;
    private readonly BoardFaults _faults;
    private readonly BoardReceiver _receiver;
    private readonly TransmitPort _port;
    private readonly ITransmitSchedule _schedule;
    private readonly ValueRange _gainRange;
    private readonly PosixSignalRegistration _quit;
    private readonly Lock _closing = new();
    private readonly int _settleSamples;
    private readonly double _reportedRateError;
    private bool _closed;

    private BoardRadio(StationBoards boards, AirProfile air, StationProfile wanted, Action<string> warn)
    {
        _boards = boards;
        RxStream input = boards.Own(new RxStream(boards.Receive.Channel, wanted.Receive.StreamArguments));
        TxStream output = boards.Own(new TxStream(boards.Transmit.Channel, wanted.Transmit.StreamArguments));
        Info = new RadioInfo(air.SampleRateHz, air.InBand, boards.SharedClock, Paced: true, ChooseLead(air.SampleRateHz, wanted, input, output))
        {
            PrefixSamples = air.PrefixSamples,
        };
        _reportedRateError = new[] { boards.Receive.RateError, boards.Transmit.RateError }.MaxBy(Math.Abs);
        _gainRange = boards.Receive.Channel.GainRange;
        _settleSamples = (2 * input.Mtu) + (int)(GainSettleSeconds * air.SampleRateHz);
        _faults = new BoardFaults(air.SampleRateHz, warn);
        _receiver = new BoardReceiver(input, boards.Receive.Channel.SampleRateHz, wanted.TimeStamps, needsStamps: Info.SharedClock, _faults);
        _port = new TransmitPort(output, Info, wanted.TxLevelDbfs);
        _schedule = Info.SharedClock ? new TimedSchedule(_port, _receiver, Info, _faults) : new ContinuousSchedule(_port, Info, _faults);

        // Hosts stop in order on SIGINT, SIGHUP and SIGTERM. These are the ways out that run no finally block.
        AppDomain.CurrentDomain.ProcessExit += OnExit;
        _quit = PosixSignalRegistration.Create(PosixSignal.SIGQUIT, _ => Dispose());
    }

    public RadioInfo Info { get; }

    public RadioCounters Counters => _faults.Counters;

    public RateErrors RateErrors => new(_reportedRateError, _receiver.RateError);

    public double MinimumDb => _gainRange.Minimum;

    public double MaximumDb => _gainRange.Maximum;

    public double GainDb
    {
        get => WhileOpen(() => _boards.Receive.Channel.GainDb);
        set => WhileOpen(() => _boards.Receive.Channel.GainDb = value);
    }

    /// <summary>Opens, checks and sets the station's boards. Nothing is sent before the station writes.</summary>
    public static IRadio Open(Profile profile, Station station, Action<string> warn)
    {
        BoardRadio raw = OpenRaw(profile, station, warn);
        try
        {
            return new FrontEndRadio(raw, raw, automaticGain: !profile[station].Receive.HasFixedGain, warn, raw._settleSamples);
        }
        catch
        {
            raw.Dispose();
            throw;
        }
    }

    /// <summary>The same, but it delivers the converter's samples as they are.</summary>
    public static BoardRadio OpenRaw(Profile profile, Station station, Action<string> warn)
    {
        StationBoards boards = new(profile, station, warn);
        try
        {
            boards.PrepareToReceive();
            boards.Own(new LowestGainAtEnd(boards.Transmit));
            boards.PrepareToTransmit();
            if (!profile[station].Transmit.HasFixedGain)
            {
                warn($"[{Profile.KeyOf(station)}] has no tx_gain, so the board sends at its lowest gain.");
            }

            return new BoardRadio(boards, profile.Air, profile[station], warn);
        }
        catch
        {
            boards.Dispose();
            throw;
        }
    }

    public RadioRead Read(Span<Complex32> destination, CancellationToken cancellation) => _receiver.Read(destination, cancellation);

    public void Write(ReadOnlySpan<Complex32> samples, long firstSample, CancellationToken cancellation) => _schedule.Write(samples, firstSample, cancellation);

    public void RestartTransmission() => _schedule.Restart();

    /// <summary>Safe from any thread. A read or a write that is under way returns.</summary>
    public void Dispose()
    {
        lock (_closing)
        {
            if (_closed)
            {
                return;
            }

            _closed = true;
            _port.Close();
            _receiver.Close();
            _boards.Dispose();
        }

        AppDomain.CurrentDomain.ProcessExit -= OnExit;
        _quit.Dispose();
    }

    /// <summary>Samples arrive a whole transfer late, and leave only once a whole transfer is full.</summary>
    private static int ChooseLead(double sampleRateHz, StationProfile wanted, RxStream input, TxStream output)
    {
        if (wanted.LeadMs is { } leadMs)
        {
            return (int)(leadMs / 1000 * sampleRateHz);
        }

        long lead = input.Mtu + output.Mtu + (long)(SchedulingMarginSeconds * sampleRateHz);
        return (int)Math.Max(Math.Min(lead, output.CapacitySamples ?? lead), ShortestLeadSamples);
    }

    private double WhileOpen(Func<double> call)
    {
        lock (_closing)
        {
            return _closed ? MinimumDb : call();
        }
    }

    private void OnExit(object? sender, EventArgs arguments) => Dispose();

    /// <summary>An idle transmitter still leaks its carrier, in proportion to its gain.</summary>
    private sealed class LowestGainAtEnd(Chain transmit) : IDisposable
    {
        public void Dispose()
        {
            try
            {
                transmit.SetLowestGain();
            }
            catch (RunFailedException)
            {
                // The board is gone, and the failure that ended the run says so.
            }
        }
    }
}
