using Radio.Devices;
using Radio.Dsp;

namespace Radio.Hosting.Reporting;

/// <summary>
/// Until there is a link, shows what a station's converter hears, so that a cable or a gain can be judged by it.
/// </summary>
internal sealed class LevelReporter(IRadio radio, IStationObserver? observer)
{
    private const double FirstSeconds = 1;
    private const double IntervalSeconds = 2;

    /// <summary>A level that has not moved by this much is repeated only now and then.</summary>
    private const double NoticeableDb = 3;
    private const double LongestSilenceSeconds = 30;

    private double _nextLookSeconds = FirstSeconds;
    private double _shownSeconds;
    private double _shownInputDb = double.NegativeInfinity;

    /// <summary>Call it often, with the air time.</summary>
    public void Check(double seconds, bool linkHasBeenUp)
    {
        if (linkHasBeenUp || seconds < _nextLookSeconds || !radio.Info.Paced || radio.ReceiveLevel is not { } level)
        {
            return;
        }

        _nextLookSeconds = seconds + IntervalSeconds;
        double inputDb = level.LoudestDbfs - (level.GainDb ?? 0);
        if (Math.Abs(inputDb - _shownInputDb) >= NoticeableDb || seconds >= _shownSeconds + LongestSilenceSeconds)
        {
            _shownInputDb = inputDb;
            _shownSeconds = seconds;
            string gain = level.GainDb is { } gainDb ? $" at a receive gain of {Numbers.Fixed(gainDb, 0)} dB" : "";
            observer?.OnMessage(
                $"No link yet. The receiver hears a level of {Numbers.Fixed(level.LoudestDbfs, 0)} dBFS{gain}.");
        }
    }
}
