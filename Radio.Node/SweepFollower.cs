using Radio.Dsp;
using Radio.Hosting.Sweeps;
using Radio.Link.Control;
using Radio.Link.Delivery;
using Radio.Link.Sweeps;
using Radio.Node.Downlink;
using Radio.Theory;

namespace Radio.Node;

/// <summary>
/// A node's part in a sweep that the relay leads: it sets its attenuation, and counts each trial's slots.
/// </summary>
internal sealed class SweepFollower(Station own, Attenuator attenuator, TrafficLedger ledger)
{
    /// <summary>Added noise starts within the next frame, so the one after that is the first to measure.</summary>
    private const int FramesUntilSteady = 2;

    /// <summary>After this many frames without added noise, the estimate is of the receiver's own floor.</summary>
    private const int FramesToMeasureFloor = 12;

    /// <summary>A node that no longer hears the relay takes its added noise to be the cause.</summary>
    private const double LongestDeafSeconds = 0.5;

    private SweepOrder _order;
    private int _framesOfSetting;
    private double _noiseFloor;
    private double _heardAtSeconds;

    public bool IsDismissed => _order.Ended;

    /// <summary>The newest trial that has been counted to its end.</summary>
    public TrafficDigest Digest { get; private set; } = new(new TrafficReport(), FollowsSweep: true);

    public bool SendsDataIn(long slot) => _order.Window.CarriesDataIn(slot);

    /// <summary>Forgets the trials of a relay that has gone.</summary>
    public void Restart()
    {
        _order = default;
        _framesOfSetting = 0;
        Digest = Digest with { Trial = 0 };
        Attenuate(default);
    }

    /// <summary>Called for each header that is heard.</summary>
    /// <param name="order">The order in it, if any.</param>
    /// <param name="slot">The slot that it carries, in full.</param>
    /// <param name="decodedSlot">The node has decoded what it can of all slots up to this one.</param>
    /// <param name="links">The node's estimates.</param>
    /// <param name="seconds">Air time.</param>
    public void Hear(SweepOrder? order, long slot, long decodedSlot, HeardLinks links, double seconds)
    {
        _heardAtSeconds = seconds;
        _framesOfSetting = Math.Min(_framesOfSetting + 1, FramesToMeasureFloor);
        if (attenuator.NoisePower == 0 && (_framesOfSetting == FramesToMeasureFloor || _noiseFloor == 0))
        {
            _noiseFloor = links.Downlink.Noise;
        }

        if (order is SweepOrder heard)
        {
            Obey(heard, slot);
        }

        if (_framesOfSetting == FramesUntilSteady)
        {
            links.ForgetLevels();
        }

        if (Digest.Trial != _order.Window.Trial && ledger.WindowReport(decodedSlot) is TrafficReport counted)
        {
            Digest = new TrafficDigest(counted, _order.Window.Trial, FollowsSweep: true);
        }
    }

    public void Watch(double seconds)
    {
        if (seconds - _heardAtSeconds > LongestDeafSeconds)
        {
            Attenuate(default);
            _framesOfSetting = 0;
        }
    }

    private void Obey(SweepOrder order, long slot)
    {
        TrialWindow window = _order.Window;
        if (order.Window.Trial != window.Trial)
        {
            window = order.Window with { FirstSlot = Counters.Unwrap(order.Window.FirstSlot, Counters.SlotBits, slot) };
            ledger.CountWindow(window.FirstSlot, window.Slots);
        }

        _framesOfSetting = order.Setting == _order.Setting ? _framesOfSetting : 0;
        _order = order with { Window = window };
        Attenuate(order.Nodes[own]);
    }

    private void Attenuate(NodeAttenuation attenuation)
    {
        attenuator.BackOffDb = attenuation.BackOffDb;
        attenuator.NoisePower = _noiseFloor * (Decibels.ToPower(attenuation.NoiseRiseDb) - 1);
    }
}
