using Radio.Dsp;
using Radio.Loopback.Physics;
using Radio.Loopback.Streams;

namespace Radio.Loopback;

/// <summary>One station's place in the air. Its boards run for ever; stations come and go.</summary>
internal sealed class Site(Transmitter transmitter, Receiver receiver, PowerMeter meter)
{
    private long _transmitterAheadTicks;

    /// <summary>The station that is in the air here now, or that was last.</summary>
    public Port? Port { get; private set; }

    public Deadline? Deadline { get; private set; }

    /// <summary>The air time at which that station came.</summary>
    public long AdmittedAtSample { get; private set; }

    public bool IsOccupied => Port is { Left: false };

    /// <summary>Puts a newly attached station into the air, once it has started.</summary>
    public void Admit(Port? newest, long airSample)
    {
        if (newest != Port && newest is { Started: true })
        {
            newest.Begin((int)_transmitterAheadTicks);
            Port = newest;
            AdmittedAtSample = airSample;
            Deadline = new Deadline(newest.Info, airSample);
        }
    }

    public bool CanSendUntil(long airSample) => Port?.CanSend(transmitter.TicksUntil(airSample)) ?? true;

    public void SendUntil(long airSample)
    {
        Span<Complex32> samples = transmitter.Next(transmitter.TicksUntil(airSample));
        if (Port is null)
        {
            samples.Clear();
        }
        else
        {
            Port.Send(samples);
        }

        meter.Add(samples);
        transmitter.Radiate(samples);
        _transmitterAheadTicks += samples.Length;
    }

    public void ReceiveUntil(long airSample)
    {
        ReadOnlySpan<Complex32> samples = receiver.ReceiveUntil(airSample);
        Port?.Deliver(samples);

        // Two boards' clocks drift apart without limit, and their counters have nothing in common anyway.
        _transmitterAheadTicks = Math.Clamp(_transmitterAheadTicks - samples.Length, 0, Air.BlockSamples);
    }
}
