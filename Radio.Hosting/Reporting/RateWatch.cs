using Radio.Devices;
using Radio.Devices.Text;

namespace Radio.Hosting.Reporting;

/// <summary>
/// Names a board whose sample rate is wrong. A gross error that all three stations share does no harm, as on a
/// simulated bench that runs slowly, so the wall clock's word serves only to explain a link that does not come up.
/// </summary>
internal sealed class RateWatch(IRadio radio, TroubleLog troubles)
{
    /// <summary>Less is a synthesiser's step, and far within a crystal's own error.</summary>
    private const double SmallestReportedError = 5e-6;

    /// <summary>Several times what a link needs to come up.</summary>
    private const double PatienceSeconds = 6;

    private double _nextCheckSeconds;
    private bool _blamedPace;

    /// <summary>Call it often, with the air time.</summary>
    public void Check(double seconds, bool linkHasBeenUp)
    {
        if (linkHasBeenUp && _blamedPace)
        {
            troubles.Withdraw(TroubleKinds.WrongRate);
            _blamedPace = false;
        }

        if (seconds < _nextCheckSeconds)
        {
            return;
        }

        _nextCheckSeconds = seconds + 1;
        RateErrors errors = radio.RateErrors;
        if (errors.Measured is { } measured && !linkHasBeenUp && seconds >= PatienceSeconds)
        {
            _blamedPace = true;
            troubles.Note(TroubleKinds.WrongRate, DescribePace(measured));
        }
        else if (Math.Abs(errors.Reported) > SmallestReportedError && !troubles.Has(TroubleKinds.WrongRate))
        {
            troubles.Note(TroubleKinds.WrongRate, DescribeReport(errors.Reported));
        }
    }

    private string DescribePace(double error) =>
        $"By this computer's clock the board delivers {Math.Abs(error) * 100:0.#}% "
        + $"{(error > 0 ? "more" : "fewer")} samples than it reports, "
        + $"which may be why there is no link at {Quantity.Rate(radio.Info.SampleRateHz)}. "
        + "Choose a sample_rate that the board can make and its cable can carry, and check its reference clock.";

    private string DescribeReport(double error) =>
        $"The board runs {Math.Abs(error) * 1e6:0} ppm {(error > 0 ? "fast" : "slow")} by its driver's account, "
        + "which may cost rate. "
        + $"Choose a sample_rate that it can make in place of {Quantity.Rate(radio.Info.SampleRateHz)}.";
}
