using Radio.Devices.Diagnosis;
using Radio.Lab.Speed;
using Radio.Schemes;
using Radio.Theory;

namespace Radio.Tests.Lab.Speed;

public class StationSpeedsTests
{
    [Fact]
    public void EachStationRepeatsItsWorkFromMemory()
    {
        // The nodes' sinks check every byte, and a station that stopped short of the timed stretch would give no finite rate.
        StationSpeeds speeds = StationSpeeds.Measure(SchemeChoice.Parse("decode"), new(8, 8, 8, 8), repeats: 1);
        Assert.All(
            Enum.GetValues<Station>(), station => Assert.True(double.IsFinite(speeds[station]) && speeds[station] > 0));
    }

    [Theory]
    [InlineData(12e6, true, "Ok")]
    [InlineData(9e6, true, "Note")]
    [InlineData(6e6, true, "Problem")]
    [InlineData(6e6, false, "Ok")]
    public void TheDoctorWantsHeadroomOnlyOnTheWallClock(double highestHz, bool onWallClock, string verdict) =>
        Assert.Equal(Enum.Parse<Verdict>(verdict), SpeedCheck.Judge(Station.A, highestHz, 8e6, onWallClock).Verdict);
}
