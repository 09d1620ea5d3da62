using Radio.Dsp;
using Radio.Dsp.FrontEnd;

namespace Radio.Devices.FrontEnd;

/// <summary>Carries out the gain control's decisions on a board. Without a gain to steer it does nothing.</summary>
internal sealed class GainSteering(IReceiveGain? gain, int settleSamples)
{
    private readonly GainControl control = new();
    private readonly double firstDb = gain?.GainDb ?? 0;
    private double currentDb = gain?.GainDb ?? 0;
    private double requestedDb = gain?.GainDb ?? 0;
    private int unsettledSamples;
    private bool settling;

    public bool IsAutomatic => gain is not null;

    public bool CanDrop => gain is not null && (requestedDb > gain.MinimumDb || settling);

    /// <summary>Brings samples back to the scale that they had at the first gain.</summary>
    public float Scale { get; private set; } = 1;

    public void Add(in WindowStatistics window)
    {
        if (unsettledSamples > 0)
        {
            unsettledSamples -= WindowStatistics.Length;
        }
        else
        {
            control.Add(window);
        }
    }

    /// <summary>True when the gain has just changed, and again once the change must have reached the samples.</summary>
    public bool Steer()
    {
        if (settling)
        {
            settling = unsettledSamples > 0;
            return !settling;
        }

        if (gain is null || control.TakeStepDb() is not (not 0 and double stepDb))
        {
            return false;
        }

        // Requests add up, so that a board with coarse steps moves in the end.
        double wantedDb = Math.Clamp(requestedDb + stepDb, gain.MinimumDb, gain.MaximumDb);
        if (wantedDb == requestedDb)
        {
            return false;
        }

        gain.GainDb = requestedDb = wantedDb;
        double takenDb = gain.GainDb;
        if (takenDb == currentDb)
        {
            return false;
        }

        currentDb = takenDb;
        Scale = (float)Decibels.ToAmplitude(firstDb - currentDb);
        unsettledSamples = settleSamples;
        settling = settleSamples > 0;
        return true;
    }
}
