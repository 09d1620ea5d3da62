using Radio.Dsp;
using Radio.Dsp.FrontEnd;

namespace Radio.Devices.FrontEnd;

/// <summary>Carries out the gain control's decisions on a board. With a fixed gain it does nothing.</summary>
internal sealed class GainSteering(IReceiveGain? gain, bool automatic, int settleSamples, int oversample)
{
    private readonly GainControl _control = new(oversample);
    private readonly double _firstDb = gain?.GainDb ?? 0;
    private double _currentDb = gain?.GainDb ?? 0;
    private double _requestedDb = gain?.GainDb ?? 0;
    private int _unsettledSamples;
    private bool _settling;

    public bool IsAutomatic => automatic && gain is not null;

    public double? GainDb => gain is null ? null : _currentDb;

    public bool CanDrop => automatic && gain is not null && (_requestedDb > gain.MinimumDb || _settling);

    /// <summary>Brings samples back to the scale that they had at the first gain.</summary>
    public float Scale { get; private set; } = 1;

    public void Add(in WindowStatistics window)
    {
        if (_unsettledSamples > 0)
        {
            _unsettledSamples -= WindowStatistics.Length;
        }
        else
        {
            _control.Add(window);
        }
    }

    /// <summary>True when the gain has just changed, and again once the change must have reached the samples.</summary>
    public bool Steer()
    {
        if (_settling)
        {
            _settling = _unsettledSamples > 0;
            return !_settling;
        }

        if (!automatic || gain is null || _control.TakeStepDb() is not (not 0 and double stepDb))
        {
            return false;
        }

        // Requests add up, so that a board with coarse steps moves in the end.
        double wantedDb = Math.Clamp(_requestedDb + stepDb, gain.MinimumDb, gain.MaximumDb);
        if (wantedDb == _requestedDb)
        {
            return false;
        }

        gain.GainDb = _requestedDb = wantedDb;
        double takenDb = gain.GainDb;
        if (takenDb == _currentDb)
        {
            return false;
        }

        _currentDb = takenDb;
        Scale = (float)Decibels.ToAmplitude(_firstDb - _currentDb);
        _unsettledSamples = settleSamples;
        _settling = settleSamples > 0;
        return true;
    }
}
