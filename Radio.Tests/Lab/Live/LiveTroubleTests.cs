using Radio.Hosting.Events;
using Radio.Hosting.Reporting;
using Radio.Lab.Live;
using Radio.Tests.Support;
using Radio.Theory;

namespace Radio.Tests.Lab.Live;

[Collection(RealTime.Name)]
public sealed class LiveTroubleTests
{
    [SkippableFact]
    public async Task ThePageShowsTroublesAsTextAndNoGainForALinkThatIsNotHeard()
    {
        const string Message = "A <b>tone</b> & more";
        using var browser = new Browser();
        using var view = new LiveView(port: 0, sampleRateHz: 2e6);
        var report = new StationReport
        {
            Station = Station.Relay,
            State = "up",
            MeasuredGainsDb = [25, null, 28, 25],
            Troubles = [new(TroubleKinds.TimingJumps, Message)],
        };
        using var reporter = new Timer(
            _ => view.Show(Station.Relay, new StationEvent { Report = report }), null, 0, 100);
        await browser.OpenAsync(view.Address.ToString());

        await browser.WaitForAsync("document.querySelector('#troubles dd')?.checkVisibility()");
        Assert.Equal("Relay: timing jumps", await browser.TextOfAsync("#troubles dt"));
        Assert.Equal(Message, await browser.TextOfAsync("#troubles dd"));
        await browser.WaitForAsync("document.querySelector('.measured').textContent === '25.0'");
        Assert.Equal("not heard", await browser.TextOfAsync(".gain:nth-child(2) .measured"));
        Assert.Empty(browser.Complaints);
    }
}
