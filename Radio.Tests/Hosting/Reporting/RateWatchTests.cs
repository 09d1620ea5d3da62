using Radio.Devices;
using Radio.Dsp;
using Radio.Hosting.Reporting;

namespace Radio.Tests.Hosting.Reporting;

public class RateWatchTests
{
    private readonly TroubleLog _troubles = new(null);

    [Fact]
    public void TheWallClockOnlyExplainsALinkThatDoesNotComeUp()
    {
        RateWatch watch = new(new OffRadio(new RateErrors(0, -0.04)), _troubles);
        watch.Check(3, linkHasBeenUp: false);
        Assert.Empty(_troubles.All);

        watch.Check(7, linkHasBeenUp: false);
        Assert.Contains("4% fewer samples", Assert.Single(_troubles.All).Message);

        watch.Check(9, linkHasBeenUp: true);
        Assert.Empty(_troubles.All);
    }

    [Theory]
    [InlineData(1e-6, false)]
    [InlineData(-30e-6, true)]
    public void ADriversOwnAccountIsBelieved(double error, bool named)
    {
        new RateWatch(new OffRadio(new RateErrors(error, null)), _troubles).Check(0, linkHasBeenUp: true);

        Assert.Equal(named, _troubles.Has(TroubleKinds.WrongRate));
    }

    private sealed class OffRadio(RateErrors errors) : IRadio
    {
        public RadioInfo Info { get; } = new(2e6, InBand: false, SharedClock: true, Paced: true, LeadSamples: 0);

        public RadioCounters Counters => default;

        public RateErrors RateErrors => errors;

        public RadioRead Read(Span<Complex32> destination, CancellationToken cancellation) => default;

        public void Write(ReadOnlySpan<Complex32> samples, long firstSample, CancellationToken cancellation)
        {
        }

        public void Dispose()
        {
        }
    }
}
